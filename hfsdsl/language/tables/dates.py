"""Dates and times in their usual spellings. The file as a whole settles day against month."""

import re
from collections.abc import Collection
from datetime import date, timedelta
from fractions import Fraction

from hfsdsl.language.findings import FaultError
from hfsdsl.language.moments import When, checked_clock, checked_date
from hfsdsl.language.tables.grid import Grid, Row, folded
from hfsdsl.plant.calendar import DAY

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_LONGEST_CELL = 80
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_CLOCK = re.compile(
    r"(?:^|,? (?:at )?|(?<=\d)t)(\d{1,2})(?=:| ?[ap]\.?m)(?::(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?"
    r" ?(?:([ap])\.?m\.?)? ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})\.?|(\d{4})(\d\d)(\d\d)")
# A short year after dashes is left out: 26-03-02 may well begin with it.
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|(?<!-)[2-9]\d)")
_DAY_NUMBER = re.compile(r"[3-7]\d{4}(?:[.,]\d{1,20})?")
_DAY, _MONTH = r"(?P<day>\d{1,2})(?:st|nd|rd|th)?", r"(?P<month>[a-z]{3,9})"
_YEAR, _GAP = r"(?P<year>\d{4}|\d\d)", r"(?: of |[-/., ]{1,2})"
_WITH_MONTH_NAME = [
    re.compile(f"{_DAY}{_GAP}?{_MONTH}{_GAP}?{_YEAR}"),
    re.compile(f"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
]


class Dates:
    def __init__(self, grid: Grid, columns: Collection[int]) -> None:
        self._epoch = grid.epoch
        own = {row[column] for row in grid.rows for column in columns}
        shown = _orders_shown(own) or _orders_shown({c for row in grid.rows for c in row.cells})
        self._is_mixed = len(shown) > 1
        self._day_first = shown.pop() if len(shown) == 1 else None

    def read(self, row: Row, column: int) -> When:
        span = row.cell_span(column)
        text = folded(row[column])
        if _DAY_NUMBER.fullmatch(text):
            days, seconds = divmod(round(Fraction(text.replace(",", ".")) * DAY), DAY)
            return When(span, self._epoch + timedelta(days), seconds or None)
        written, clock = _split(text)
        try:
            day = self._day(written, row, column) if written or not clock else None
            return When(span, day, _seconds(clock, row, column) if clock else None)
        except FaultError as fault:
            found = fault.diagnostic
            raise row.fault(column, found.code, found.message, found.hint) from None

    def _day(self, text: str, row: Row, column: int) -> date:
        span = row.cell_span(column)
        if found := _YEAR_FIRST.fullmatch(text):
            year, month, day = map(int, filter(None, found.groups()))
            return checked_date(year, month, day, span)
        if found := _YEAR_LAST.fullmatch(text):
            first, second, year = int(found[1]), int(found[3]), _year(found[4])
            day_first = (
                first > 12 if max(first, second) > 12 or first == second else self._day_first
            )
            if day_first is None and found[2] == "." and not self._is_mixed:
                day_first = True  # no country writes the month first with points
            if day_first is None and min(first, second):
                one, other = date(year or 1, second, first), date(year or 1, first, second)
                message = f"{text} could be {_spelled(one)} or {_spelled(other)}, "
                message += "and no other cell settles it"
                raise FaultError("ambiguous", message, span, f"write {one} or {other}")
            day, month = (first, second) if day_first else (second, first)
            return checked_date(year, month, day, span)
        for found in filter(None, (spelling.fullmatch(text) for spelling in _WITH_MONTH_NAME)):
            for month, name in enumerate(_MONTHS, start=1):
                if name.startswith(found["month"]):
                    return checked_date(_year(found["year"]), month, int(found["day"]), span)
        hint = "write it like 2026-03-02, or 2026-03-02 14:00"
        raise FaultError("notation", f"cannot read '{row[column]}' as a date", span, hint)


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The date as written, and the time of day."""
    text = _WEEKDAY.sub("", text[:_LONGEST_CELL])
    clock = _CLOCK.search(text)
    return text[: clock.start()] if clock else text, clock


def _seconds(clock: re.Match[str], row: Row, column: int) -> int:
    span = row.cell_span(column)
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if clock[5]:
        hint = "write the plant's local time, without a zone"
        raise FaultError("time-zone", "this time has a zone, but a plant has none", span, hint)
    if clock[4] and hours <= 12:
        hours = hours % 12 + 12 * (clock[4] == "p")
    return checked_clock(hours, minutes, seconds, span)


def _orders_shown(texts: set[str]) -> set[bool]:
    """True if a date can only have its day first, False if one can only have its month first."""
    dates = filter(None, (_YEAR_LAST.fullmatch(_split(folded(text))[0]) for text in texts))
    pairs = ((int(found[1]), int(found[3])) for found in dates)
    return {first > 12 for first, second in pairs if (first > 12) != (second > 12)}


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)


def _spelled(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1].title()}"
