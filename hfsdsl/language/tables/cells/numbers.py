"""Numbers in any country's spelling. The columns that are read settle what one cell leaves open."""

import re
from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import lru_cache

from hfsdsl.language import limits
from hfsdsl.language.quantities import figure
from hfsdsl.language.tables.cells.units import unit_named
from hfsdsl.language.tables.grid import NumberCell, Row

_WITH_UNIT = re.compile(r"([-+−]?) ?([\d.,][\d.,'’ ]*?(?:[eE][-+]?\d{1,2})?) ?([^\W\d_]+3?)?\.?")
_LONGEST_CELL = 80
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~"))}


def _spelling(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{group}'’ ])(?:\d{{2,3}}(?P=gap))*\d{{3}}"
    return re.compile(rf"(?=.?\d)({grouped}|\d*)(?:[{point}](\d*))?([eE][-+]?\d+)?", re.ASCII)


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def is_number(text: str) -> bool:
    """Whether a cell is a number in some spelling, with or without a word after it."""
    return bool(_readings(_parts(text)[1]))


def unit_word(text: str) -> str:
    """What stands after a cell's number, be it typed or put there by the number format."""
    return text.shown_unit if isinstance(text, NumberCell) else _parts(text)[2]


class Numbers:
    """Reads number cells. Those of the given columns show which sign is the decimal one."""

    def __init__(self, rows: Sequence[Row], columns: Collection[int]) -> None:
        own = {cell for row in rows for i in columns if not isinstance(cell := row[i], NumberCell)}
        points = {point for text in own if (point := _point_shown(text))}
        self._point = points.pop() if len(points) == 1 else None
        self._known: dict[tuple[str, bool], Fraction] = {}

    def read(self, row: Row, column: int) -> tuple[Fraction, str | None]:
        """The number, never negative, and the unit that the cell shows."""
        number, text = self.bare(row, column), row[column]
        unit = unit_named(word := unit_word(text))
        if isinstance(text, NumberCell):
            return number * text.shown_scale if unit else number, unit
        if word and not unit:
            hint = "masses take g, kg, t or lb, and durations s, min or h"
            raise row.fault(column, "unknown-unit", f"`{word}` is not a unit of measure", hint)
        return number, unit

    def bare(self, row: Row, column: int) -> Fraction:
        """The number alone, whatever stands after it."""
        key = (row[column], isinstance(row[column], NumberCell))
        if key not in self._known:
            self._known[key] = self._read(row, column)
        return self._known[key]

    def _read(self, row: Row, column: int) -> Fraction:
        text = row[column]
        if sum(map(str.isdigit, text)) > limits.DIGITS.most:
            raise limits.DIGITS.passed(row.cell_span(column))
        sign, digits, _ = _parts(text)
        readings = _readings(digits)
        if not readings:
            raise row.fault(column, "notation", f"cannot read '{text}' as a number")
        point = "." if isinstance(text, NumberCell) else self._point
        if len(set(readings.values())) > 1 and point is None:
            small, large = sorted(readings.values())
            decimal = digits.rstrip("0").rstrip(".,") if digits.endswith("0") else f"{digits}0"
            raise row.fault(
                column,
                "ambiguous",
                f"{digits} could be {large} or {figure(small)}, and no other cell settles it",
                f"write {large} for the first, or {decimal} for the second",
            )
        number = readings.get(point or "", next(iter(readings.values())))
        if sign in ("-", "−") and number:
            raise row.fault(column, "negative", "this cannot be less than zero")
        return number


@lru_cache(maxsize=4096)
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
