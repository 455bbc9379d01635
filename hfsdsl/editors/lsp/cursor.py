"""What may be written at the cursor, read from the state of the Lark parser."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from lark import Token, UnexpectedToken

from hfsdsl.editors.lsp.analysis import READING_ERRORS
from hfsdsl.language.syntax.grammar import CLOSE, OPEN, fixed_words, lark
from hfsdsl.language.syntax.scanner import UNKNOWN, statements
from hfsdsl.language.syntax.tree import QUOTES, Source, Words

_PLACEHOLDER = "x"  # stands for the word at the cursor, which may not be begun
_DECLARING = {"PLANT", "LET", "PRODUCTS", "FAMILY", "STAGE", "EQUIPMENT", "SHIFT", "CALENDAR", "AS"}
_DECLARING |= {"MATERIALS", "TOOLS"}
# What the names after a keyword stand for.
_LISTS = {
    "WORKS": ("shift", "calendar"),
    "DOWN": ("stage", "unit"),
    "PAUSE": ("stage", "unit"),
    "OFF": ("operator",),
    "PIN": ("order", "stock"),
    "ON": ("unit",),
    "AFTER": ("order",),
    "IN": ("unit",),
    "EVERY": (),
    "TIMEZONE": (),
}


@dataclass(frozen=True)
class Cursor:
    """The word that is being written, and what the grammar can take there."""

    start: int
    keywords: frozenset[str] = frozenset()
    name_kinds: frozenset[str] | None = frozenset()  # None if a name of any kind may fit
    takes_terms: bool = False

    def takes(self, kind: str) -> bool:
        return self.name_kinds is None or kind in self.name_kinds


def cursor_at(text: str, offset: int) -> Cursor:
    """Reads only the text before the cursor. Nothing fits in a comment or after a mistake."""
    heads: list[Words] = []
    try:
        written = list(statements(Source("", text[:offset] + _PLACEHOLDER)))
    except READING_ERRORS:
        return Cursor(offset)
    if not written or written[-1].end(-1) <= offset:
        return Cursor(offset)
    *earlier, words = written
    for statement in earlier:
        if statement.kinds[-1] == OPEN:
            heads.append(statement)
        elif statement.kinds[0] == CLOSE:
            del heads[-1:]
    index = _word_begun(words)
    before, start = words.kinds[:index], words.starts[index]
    parser = _parser_after(kind for kinds in (*(h.kinds for h in heads), before) for kind in kinds)
    if parser is None:
        return Cursor(start)
    accepted = parser.accepts()
    keywords = frozenset(w for w, kind in fixed_words().items() if kind in accepted and _is_word(w))
    if "NAME" not in accepted:
        return Cursor(start, keywords)
    parser.feed_token(Token("NAME", ""))
    kinds = _name_kinds(heads[-1].kinds if heads else [], before, parser.accepts())
    is_goal = before[:1] in (["MINIMIZE"], ["REQUIRE"])
    return Cursor(start, keywords, kinds, is_goal and "let" in (kinds or ()))


def _word_begun(words: Words) -> int:
    """The index of a quote that is still open, else that of the last word."""
    quotes = (i for i, kind in enumerate(words.kinds) if kind == UNKNOWN)
    return next((i for i in quotes if words.texts[i] in QUOTES), len(words.kinds) - 1)


def _parser_after(kinds: Iterable[str]) -> Any:
    parser: Any = lark().parse_interactive()  # its methods have no types
    keywords = {kind for word, kind in fixed_words().items() if _is_word(word)}
    for kind in kinds:
        is_name = kind in keywords and kind not in parser.choices()
        try:
            parser.feed_token(Token("NAME" if is_name else kind, ""))
        except UnexpectedToken:
            return None
    return parser


def _name_kinds(head: list[str], before: list[str], following: set[str]) -> frozenset[str] | None:
    """What a name stands for here. A value and a set are known by what could follow the name."""
    first, last = (before[0], before[-1]) if before else (None, None)
    kinds: tuple[str, ...]
    if "STAR" in following:
        kinds = ("let",)
    elif "EXCEPT" in following:
        kinds = ("product", "family", *["material"] * (first in ("DENSITY", "PIECE")))
    elif "RSQB" in following:
        kinds = ("stage", "unit", "product", "family")
    elif first == "CONNECT":
        kinds = ("stage", "unit")
    elif first == "NEEDS":
        kinds = ("stage",) if last == "UNTIL" else ("tool",)
    elif head[:1] == ["RECIPE"] and last == "AT":
        kinds = ("stage",)
    elif not before and head[:1] in (["RECIPE"], ["STOCK"]) and "FROM" not in head[1:2]:
        kinds = ("product", "material")
    elif (keyword := _before_list(before)) in _LISTS:
        kinds = _LISTS[keyword]
    elif last == "OF" or (last == "OPERATORS" and head):
        kinds = ("pool",)
    elif last == "LAST" or (not before and head[:1] == ["DEMAND"] and "STRING" not in head):
        kinds = ("product",)
    elif last in (*_DECLARING, "OPERATORS", None) or (last == "COMMA" and first in _DECLARING):
        kinds = ()
    else:
        return None
    return frozenset(kinds)


def _before_list(before: list[str]) -> str:
    """The word in front of the list of names in which the cursor stands."""
    return next((kind for kind in before[::-2] if kind != "COMMA"), "")


def _is_word(text: str) -> bool:
    return text[0].isalpha()
