"""Cuts a text into statements, and each statement into words."""

import re
from collections.abc import Iterator
from functools import cache

from hfsdsl.language import limits
from hfsdsl.language.syntax.grammar import CLOSE, OPEN, fixed_words, pattern
from hfsdsl.language.syntax.tree import Source, Words

UNKNOWN = "UNKNOWN"

# What word processors make of the signs that people type.
_TYPESET = {"–": "-", "—": "-", "−": "-", "‑": "-", "→": "->", "–>": "->", "≤": "<=", "≥": ">="}
_TYPESET |= {"×": "*", "…": "..", "...": ".."}
_GOES_ON = frozenset({",", "->", "+", "-", "*", "/", "<=", ">=", "==", "=", "<", ">", "(", "["})


@cache
def _word_pattern() -> re.Pattern[str]:
    long_signs = [sign for sign in (*_TYPESET, *fixed_words()) if sign[1:] and not sign.isalnum()]
    kinds = {kind: pattern(kind) for kind in ("NAME", "DATE", "CLOCK", "NUMBER", "STRING")}
    kinds["line"] = r"\n(?:\s|#[^\n]*+)*+|\Z"
    kinds["sign"] = "|".join([*map(re.escape, long_signs), "."])
    words = "|".join(f"(?P<{kind}>{regex})" for kind, regex in kinds.items())
    return re.compile(rf"[^\S\n]*+(?:#[^\n]*+)?+(?:{words})")


def statements(source: Source) -> Iterator[Words]:
    """A block's head ends in its `{`, and each `}` is a statement by itself."""
    fixed = fixed_words()
    words = Words(source)
    depth = 0
    for found in _word_pattern().finditer(source.text):
        kind = found.lastgroup or UNKNOWN
        text, start = found[kind], found.start(kind)
        if kind == "NAME":
            kind = fixed.get(text.lower(), kind)
        elif kind == "sign":
            kind = fixed.get(_TYPESET.get(text, text), UNKNOWN)
            depth = max(depth + (text in "([") - (text in ")]"), 0)
            if depth > limits.NESTING.most:
                raise limits.NESTING.passed(source.span(start, 1))
        if kind == "line" and words.kinds and text and _goes_on(words, found.end()):
            continue
        if kind in ("line", CLOSE) or text == ";":
            if words.kinds:
                yield words
                words, depth = Words(source), 0
            if kind != CLOSE:
                continue
        words.kinds.append(kind)
        words.texts.append(text)
        words.starts.append(start)
        if kind in (OPEN, CLOSE):
            yield words
            words, depth = Words(source), 0
        elif len(words.kinds) > limits.WORDS.most:
            raise limits.WORDS.passed(words.span(0, 0))


def unclosed_braces(source: Source) -> int:
    found = re.findall(f"#[^\n]*|{pattern('STRING')}|([{{}}])", source.text)
    return found.count("{") - found.count("}")


def _goes_on(words: Words, next_word: int) -> bool:
    last = words.texts[-1]
    return (
        _TYPESET.get(last, last) in _GOES_ON
        or (words.kinds[-1] == "THEN" and words.kinds[0] == "MINIMIZE")
        or words.source.text.startswith(("{", ")", "]"), next_word)
    )
