"""Says in plain words why a statement does not parse, and how to mend it."""

import re
from collections.abc import Iterator

from hfsdsl.language.diagnostics.findings import FaultError, nearest
from hfsdsl.language.quantities import AMOUNT_UNITS, LOOSE_UNITS, UNITS
from hfsdsl.language.syntax import grammar
from hfsdsl.language.syntax.forms import (
    DATE_FORM,
    EXAMPLES,
    LOCAL_DATE,
    OTHER_WORDS,
    TOP_LEVEL_EXAMPLES,
    WHERE,
)
from hfsdsl.language.syntax.grammar import CLOSE, END, OPEN, Mismatch, Place
from hfsdsl.language.syntax.scanner import UNKNOWN
from hfsdsl.language.syntax.tree import QUOTES, Shape, Words
from hfsdsl.plant.wording import listed

_NEARBY = 60
_CLOCK_FORM = "use the 24-hour clock with a colon, as in 08:30 or 17:00"

# Slips that show in the text around the word at fault, the most telling first.
_SLIPS = (
    (LOCAL_DATE, "this date", DATE_FORM),
    (r"\d{1,2}([:.]\d\d)? ?(?i:[ap]m)\b", "this time of day", _CLOCK_FORM),
    (
        r"\d{1,3}([,' ]\d{3})+(\.\d+)?(?![\d:])|\d+(\.\d{3})*,\d+|\d{1,3}(\.\d{3}){2,}",
        "this number",
        "use no separator for thousands, and a point for decimals: 1500 or 1.5",
    ),
    (r"(?<![\w.])\.\d+", "this number", "put a zero before the point, as in 0.5"),
    (r"\d+(\.\d+)?[eE][-+]?\d+\b", "this number", "write out its digits, as in 1500"),
)
_SIGN_HINTS = {
    "<": "use `<=`",
    ">": "use `>=`, or `->` in a `connect`",
    "'": 'names go in double quotes, as in "Mask 250 ml"',
    "‘": 'names go in double quotes, as in "Mask 250 ml"',
}
_KINDS = {"DATE": "a date", "CLOCK": "a time of day", "NAME": "a name", "STRING": "a quoted name"}
_UNITS = frozenset(map(str.upper, UNITS)) - {"OPERATOR", "OPERATORS"}
_LED_BY_NAMES = (Place.DEMAND, Place.OPERATORS, Place.TABLE, Place.RECIPE, Place.STOCK)
_WITH_AMOUNTS = (Place.DEMAND, Place.RECIPE, Place.STOCK)
_AMOUNT = re.compile(rf"[\d.-]+(%|{'|'.join(UNITS)})?|({'|'.join(UNITS)})/\w+", re.IGNORECASE)
_UNITS_HINT = f"durations take s, min, h or d, and amounts {AMOUNT_UNITS}"
_ARITHMETIC = frozenset({"PLUS", "MINUS", "STAR", "SLASH", "PERCENT", "LPAR", "LSQB"})
_COMMENT = re.compile(r"//|/\*|--")
_UNQUOTED = re.compile(r"\w+(?:[-./&+']\w+)+|[\d_]+[^\W\d]\w*")


def explain(place: Place, words: Words) -> FaultError:
    stuck = grammar.parse(place, tuple(words.kinds))
    assert isinstance(stuck, Mismatch)
    return next(_explanations(place, words, stuck))


def dangling(words: Words) -> FaultError:
    last = len(words.texts) - 1
    message = f"this line ends in `{words.texts[last]}`, but the next does not go on with it"
    return FaultError("syntax", message, words.span(last, last), "finish the line, or remove this")


def _explanations(place: Place, words: Words, stuck: Mismatch) -> Iterator[FaultError]:
    at = min(stuck.index, len(words.kinds) - 1)
    yield from _misplaced(place, words)
    yield from _slips(words, at)
    if stuck.index == at:
        yield from _bad_word(place, words, stuck)
    span = words.span(at, at)
    if stuck.index > at:
        span, found = words.source.span(words.end(at), 1), "the statement ends"
    else:
        found = f"found `{words.texts[at][:_NEARBY]}`"
    message = f"expected {_in_words(stuck.expected)}, but {found}"
    yield FaultError("syntax", message, span, _hint(place, words, stuck))


def _misplaced(place: Place, words: Words) -> Iterator[FaultError]:
    for other, where in WHERE.items():
        is_keyword_led = other not in _LED_BY_NAMES
        if is_keyword_led and isinstance(grammar.parse(other, tuple(words.kinds)), Shape):
            message = f"`{words.texts[0].lower()}` cannot stand {WHERE[place]}"
            hint = f"it belongs {where}"
            if place is Place.PLANT and (example := TOP_LEVEL_EXAMPLES.get(words.texts[0].lower())):
                hint += f", unless it names its units: {example}"
            yield FaultError("misplaced", message, words.span(0, 0), hint)


def _slips(words: Words, at: int) -> Iterator[FaultError]:
    for regex, what, hint in _SLIPS:
        # A date parses as a division, and fails only at the time of day after it.
        near = max(at - 1, 0) if regex is LOCAL_DATE and words.kinds[at] == "CLOCK" else at
        for found in _around(words, near, re.compile(rf"(?<![\w:])(?:{regex})")):
            span = words.source.span(found.start(), len(found[0]))
            yield FaultError("notation", f"cannot read {what}: {found[0]}", span, hint)


def _around(words: Words, at: int, regex: re.Pattern[str]) -> Iterator[re.Match[str]]:
    """Matches that cover a word."""
    start = words.starts[at]
    first = max(words.starts[0], start - _NEARBY)
    last = min(words.end(len(words.kinds) - 1), start + _NEARBY)
    matches = regex.finditer(words.source.text, first, last)
    return (found for found in matches if found.start() <= start < found.end())


def _bad_word(place: Place, words: Words, stuck: Mismatch) -> Iterator[FaultError]:
    at = stuck.index
    word, span = words.texts[at][:_NEARBY], words.span(at, at)
    if word in QUOTES:
        yield FaultError("open-quote", "this quote is never closed", span, 'add `"` on this line')
    if words.kinds[at] == "ALL" and "NAME" in stuck.expected:
        yield FaultError("reserved", "`all` stands for every product", span, "choose another name")
    if at == 0 and word[0].isalpha() and "NAME" not in stuck.expected:
        known = _keywords(stuck.expected)
        meant = OTHER_WORDS.get(word.lower()) or nearest(word, known)
        hint = f"did you mean `{meant}`?" if meant else f"use one of: {', '.join(known)}"
        message = f"`{word}` is not a keyword here"
        yield FaultError("unknown-statement", message, span, hint)
    for found in _around(words, at, _COMMENT):
        span = words.source.span(found.start(), 2)
        yield FaultError("syntax", f"`{found[0]}` does not start a comment", span, "use `#`")
    is_after_number = at > 0 and words.kinds[at - 1] == "NUMBER" and "KG" in stuck.expected
    is_keyword = nearest(word, _keywords(stuck.expected - _UNITS))
    if is_after_number and words.kinds[at] == "NAME" and not is_keyword:
        meant = LOOSE_UNITS.get(word.lower())
        hint = f"write `{meant}`" if meant else _UNITS_HINT
        yield FaultError("unknown-unit", f"`{word}` is not a unit of measure", span, hint)
    if "CLOCK" not in stuck.expected and stuck.expected != {"STRING"}:
        for near in (at, at - 1) if place in _WITH_AMOUNTS and at else (at,):
            for found in _around(words, near, _UNQUOTED):
                if not _is_amount(found[0], stuck):
                    span = words.source.span(found.start(), len(found[0]))
                    message = "a name without quotes is a letter, then letters, digits and `_`"
                    yield FaultError("needs-quotes", message, span, f'write "{found[0]}"')


def _is_amount(text: str, stuck: Mismatch) -> bool:
    """Where only a name fits, `250ml` is one that lacks its quotes."""
    only_names = "NAME" in stuck.expected and "NUMBER" not in stuck.expected
    is_name = only_names and text[0].isdigit() and text[-1].isalpha()
    return not is_name and _AMOUNT.fullmatch(text) is not None


def _hint(place: Place, words: Words, stuck: Mismatch) -> str | None:
    at = min(stuck.index, len(words.kinds) - 1)
    word = words.texts[at][:_NEARBY]
    if words.kinds[at] == UNKNOWN and word in _SIGN_HINTS:
        return _SIGN_HINTS[word]
    for index in range(at, max(at - 2, 0), -1):
        if words.begins_line(index) and words.kinds[index] != OPEN:
            line = words.span(index - 1, index - 1).line
            return f"line {line} ends in `{words.texts[index - 1]}`, so it goes on in the next"
    if stuck.index == at and word[0].isalpha():
        if meant := nearest(word, _keywords(stuck.expected - _UNITS)):
            return f"did you mean `{meant}`?"
        if END in stuck.expected and word.lower() in EXAMPLES:
            return f"put `;` or a new line before `{word}`"
        if "COMMA" in stuck.expected and words.kinds[at - 1] == "NAME":
            both = f"{words.texts[at - 1][:_NEARBY]} {word}"
            return f'put a comma between two names, or quotes around one: "{both}"'
    if "CLOCK" in stuck.expected and "NUMBER" not in stuck.expected and word[0].isdigit():
        return _CLOCK_FORM
    keyword = words.texts[0].lower()
    example = EXAMPLES.get(place) or EXAMPLES.get(keyword)
    if "EVERY" in words.kinds and keyword in TOP_LEVEL_EXAMPLES:
        example = f"{keyword}{' R1' * (place is Place.PLANT)} every Fri 18:00..22:00"
    elif place is Place.PLANT:
        example = TOP_LEVEL_EXAMPLES.get(keyword, example)
    return example and f"for example: {example}"


def _keywords(kinds: frozenset[str]) -> list[str]:
    fixed = grammar.fixed_words().items()
    return sorted(word for word, kind in fixed if kind in kinds and word.isalpha())


def _in_words(expected: frozenset[str]) -> str:
    if "NUMBER" in expected and "NAME" in expected:
        return "a value"
    if "ALL" in expected:
        return "a product or a family"
    if "INCLUDE" in expected or "ACCEPTS" in expected or "BREAK" in expected:
        return "a statement"
    # A value can always go on; saying so would bury what is missing.
    kinds = expected - _UNITS - _ARITHMETIC - {"NUMBER"} if "PLUS" in expected else expected
    kinds -= {CLOSE, "STRING"} if "NAME" in kinds else {CLOSE}
    options = [text for kind, text in _KINDS.items() if kind in kinds]
    options += sorted(f"`{word}`" for word, kind in grammar.fixed_words().items() if kind in kinds)
    return listed(options + ["the end of the statement"] * (END in kinds), "or")
