"""Parses one statement at a time with grammars/plant.lark.

Each is wrapped in the blocks that it stands in, and so parsed as a tiny file of its own. An error
then cannot spill into the next statement, and statements of one pattern are parsed only once.
"""

from dataclasses import dataclass
from enum import Enum
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Tree, UnexpectedToken
from lark.lexer import PatternStr
from platformdirs import user_cache_path

from hfsdsl.language import resources
from hfsdsl.language.syntax.tree import Shape

OPEN, CLOSE, END = "LBRACE", "RBRACE", "_END"
MOST_SECOND_READINGS = 3
LONGEST_REMEMBERED = 100


class Place(Enum):
    """Where a statement stands, as the words that lead there."""

    PLANT = ""  # Python 3.11.2 takes an empty tuple for no value
    STAGE = ("STAGE", "NAME", OPEN)
    EQUIPMENT = ("STAGE", "NAME", OPEN, "EQUIPMENT", "NAME", OPEN)
    OPERATORS = ("OPERATORS", "NAME", OPEN)
    SHIFT = ("SHIFT", "NAME", "CLOCK", "MINUS", "CLOCK", OPEN)
    CALENDAR = ("CALENDAR", "NAME", OPEN)
    DEMAND = ("DEMAND", OPEN)
    RECIPE = ("RECIPE", "NAME", OPEN)
    STOCK = ("STOCK", OPEN)
    TABLE = ("DEMAND", "FROM", "STRING", OPEN)


@dataclass(frozen=True)
class Mismatch:
    """The position of the first word that does not fit, and the kinds that would have."""

    index: int
    expected: frozenset[str]
    choices: tuple[int, ...] = ()  # earlier keywords that could have been names


@cache
def lark() -> Lark:
    text = (resources.folder("grammars") / "plant.lark").read_text(encoding="utf-8")
    return Lark(
        text, parser="lalr", keep_all_tokens=True, maybe_placeholders=False, cache=_cache_file()
    )


def _cache_file() -> str | bool:
    """Building the tables takes longer than reading a plant. Lark renews a stale or damaged file.

    Its default place is the shared temporary folder, which is not safe for a pickle.
    """
    try:
        return str(
            user_cache_path("hfsdsl", appauthor=False, ensure_exists=True) / "grammar.pickle"
        )
    except (OSError, RuntimeError):  # read-only, or no home folder
        return False


@cache
def fixed_words() -> dict[str, str]:
    """The kind of each keyword and sign."""
    terminals = lark().terminals
    return {t.pattern.value: t.name for t in terminals if isinstance(t.pattern, PatternStr)}


@cache
def _keywords() -> frozenset[str]:
    return frozenset(kind for word, kind in fixed_words().items() if word.isalnum()) - {"ALL"}


def pattern(kind: str) -> str:
    return lark().get_terminal(kind).pattern.to_regexp()


def parse(place: Place, kinds: tuple[str, ...]) -> Shape | Mismatch:
    return (_remembered if len(kinds) <= LONGEST_REMEMBERED else _parse)(place, kinds)


def _parse(place: Place, kinds: tuple[str, ...]) -> Shape | Mismatch:
    first = _read(place, kinds)
    if isinstance(first, Mismatch):
        # In `setup crew`, the second word may be a `let` after all.
        for index in first.choices[:MOST_SECOND_READINGS]:
            second = _read(place, (*kinds[:index], "NAME", *kinds[index + 1 :]))
            if isinstance(second, Shape):
                return second
    return first


_remembered = lru_cache(maxsize=4096)(_parse)


def _read(place: Place, kinds: tuple[str, ...]) -> Shape | Mismatch:
    parser: Any = lark().parse_interactive()  # its methods have no types
    for kind in place.value:
        parser.feed_token(Token(kind, ""))
    choices = []
    for index, kind in enumerate((*kinds, CLOSE if kinds[-1] == OPEN else END)):
        if kind in _keywords() and "NAME" in (possible := parser.choices()):
            if kind in possible:
                choices.append(index)
            else:
                kind = "NAME"
        try:
            parser.feed_token(Token(kind, "", start_pos=index))
        except UnexpectedToken:
            return Mismatch(index, frozenset(parser.accepts()), tuple(choices))
    depth = place.value.count(OPEN)
    for _ in range(depth):
        parser.feed_token(Token(CLOSE, ""))
    tree: Tree[Token] = parser.feed_token(Token("$END", ""))
    for _ in range(2 * depth + 1):  # down through each statement and its block
        tree = [child for child in tree.children if isinstance(child, Tree)][-1]
    return _shape(tree)


def _shape(tree: Tree[Token]) -> Shape:
    parts, positions = [], []
    for child in tree.children:
        if isinstance(child, Token):
            positions.append(child.start_pos or 0)
        elif child.data != "block":
            parts.append(_shape(child))
            positions += (parts[-1].first, parts[-1].last)
    return Shape(str(tree.data), positions[0], positions[-1], tuple(parts))
