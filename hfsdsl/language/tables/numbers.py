"""Numbers in any country's spelling. The file as a whole settles what one cell leaves open."""

import re
from collections.abc import Collection, Sequence
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language.quantities import LOOSE_UNITS, UNITS, plain
from hfsdsl.language.tables.grid import Exact, Row

_WITH_UNIT = re.compile(r"([-+−]?) ?([\d.,][\d.,'’ ]*?(?:[eE][-+]?\d{1,2})?) ?([^\W\d_]+)?\.?")
_LONGEST_CELL = 80
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~"))}


def _spelling(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{group}'’ ])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    return re.compile(rf"(?=.?\d)({grouped}|\d*)(?:[{point}](\d*))?([eE][-+]?\d+)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def unit_named(word: str) -> str | None:
    word = LOOSE_UNITS.get(word.lower(), word.lower())
    return word if word in UNITS else None


class Numbers:
    def __init__(self, rows: Sequence[Row], columns: Collection[int]) -> None:
        own = {cell for row in rows for i in columns if not isinstance(cell := row[i], Exact)}
        points = {point for text in own if (point := _point_shown(text))}
        if not points:
            # In other columns only what looks like a price counts: 1.2 may be a version or a code.
            others = {cell for row in rows for cell in row.cells if not isinstance(cell, Exact)}
            prices = (text for text in others if re.fullmatch(r"[\d.,]{1,20}[.,]\d\d", text))
            points = {point for text in prices if (point := _point_shown(text))}
        self._point = points.pop() if len(points) == 1 else None
        self._known: dict[tuple[str, bool], tuple[Fraction, str | None]] = {}

    def read(self, row: Row, column: int) -> tuple[Fraction, str | None]:
        """The number, never negative, and the unit after it."""
        key = (row[column], isinstance(row[column], Exact))
        if key not in self._known:
            self._known[key] = self._read(row, column)
        return self._known[key]

    def _read(self, row: Row, column: int) -> tuple[Fraction, str | None]:
        text = row[column]
        if sum(map(str.isdigit, text)) > limits.DIGITS.most:
            raise limits.DIGITS.passed(row.cell_span(column))
        sign, digits, word = _parts(text)
        readings = _readings(digits)
        if not readings:
            raise row.fault(column, "notation", f"cannot read '{text}' as a number")
        point = "." if isinstance(text, Exact) else self._point
        if len(set(readings.values())) > 1 and point is None:
            small, large = sorted(readings.values())
            decimal = digits.rstrip("0").rstrip(".,") if digits.endswith("0") else f"{digits}0"
            raise row.fault(
                column,
                "ambiguous",
                f"{digits} could be {large} or {plain(small)}, and no other cell settles it",
                f"write {large} for the first, or {decimal} for the second",
            )
        number = readings.get(point or "", next(iter(readings.values())))
        if sign in ("-", "−") and number:
            raise row.fault(column, "negative", "this cannot be less than zero")
        if word and not unit_named(word):
            hint = "masses take g, kg or t, and durations s, min or h"
            raise row.fault(column, "unknown-unit", f"`{word}` is not a unit of measure", hint)
        return number, unit_named(word) if word else None


def _parts(text: str) -> tuple[str, str, str]:
    narrow = " ".join(text.split()).translate(_FULL_WIDTH)
    found = _WITH_UNIT.fullmatch(narrow) if len(text) < _LONGEST_CELL else None
    return (found[1], found[2], found[3] or "") if found else ("", "", "")


def _readings(digits: str) -> dict[str, Fraction]:
    """The number under each decimal sign that fits it."""
    readings = {}
    for point, spelling in _SPELLINGS.items():
        if found := spelling.fullmatch(digits):
            whole = re.sub(r"\D", "", found[1]) or "0"
            readings[point] = Fraction(f"{whole}.{found[3] or 0}{found[4] or ''}")
    return readings


def _point_shown(text: str) -> str | None:
    readings = _readings(_parts(text)[1]) if "." in text or "," in text else {}
    return next(iter(readings)) if len(readings) == 1 else None
