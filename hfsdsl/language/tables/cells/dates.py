"""Dates and times in their usual spellings. The file as a whole settles day against month."""

import re
from collections.abc import Collection
from datetime import date, timedelta
from fractions import Fraction

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.moments import When, checked_clock, checked_date
from hfsdsl.language.expressions.zones import in_local_time
from hfsdsl.language.tables.grid import Grid, Row
from hfsdsl.language.tables.vocabulary import any_of, load, plain, words
from hfsdsl.plant.calendar import DAY

_MONTHS: list[list[str]] = load("words")["months"]
_LONGEST_CELL = 80
_FIRST_WORD = re.compile(r"([a-z][a-z-]+)\.?,? (.*)")
_CLOCK = re.compile(
    rf"(?:^|,? (?:{any_of('before_times')} )?|(?<=\d)t)"
    rf"(\d{{1,2}})(?=[:h]| ?[ap]\.? ?m| {any_of('after_times')}$)"
    r"(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?"
    rf" ?(?:([ap])\.? ?m\.?|{any_of('after_times')})? ?(z|utc|gmt|[-+]\d\d(?::?\d\d)?)?$"
)
# What databases write for "no date".
_NO_DATE = re.compile(
    r"(?:00?[-./]00?[-./]00(?:00)?|0000[-./]?00[-./]?00|0001-01-01|0?1[./]0?1[./]0001|1753-01-01)"
    r"(?:[ T][0:.]+Z?)?"
)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d{1,2})[-/.] ?(\d{1,2})\.?|(\d{4})(\d\d)(\d\d)")
# A short year after dashes is left out: 26-03-02 may well begin with it.
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{4}|(?<!-)[2-9]\d)")
_DAY_NUMBER = re.compile(r"[3-7]\d{4}(?:[.,]\d{1,20})?")
_DAY, _MONTH = rf"(?P<day>\d{{1,2}})(?:\.?{any_of('ordinals')})?", r"(?P<month>[a-z]{3,10})"
_YEAR, _GAP = r"(?P<year>\d{4}|\d\d)", rf"(?:\.? {any_of('within_dates')} |[-/., ]{{1,2}})"
_WITH_MONTH_NAME = [
    re.compile(f"{_DAY}{_GAP}?{_MONTH}{_GAP}?{_YEAR}"),
    re.compile(f"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
]


def is_no_date(text: str) -> bool:
    """Whether a cell is a placeholder, such as 00.00.0000."""
    return _NO_DATE.fullmatch(text) is not None


def is_date(text: str) -> bool:
    """Whether a cell is spelled like a date. A bare number is not, though it could be read so."""
    written = _split(plain(text))[0]
    if written.isdigit():
        return len(written) == 8 and bool(re.fullmatch(r"20\d\d(0\d|1[0-2])[0-3]\d", written))
    spelled = _YEAR_FIRST.fullmatch(written) or _YEAR_LAST.fullmatch(written)
    return bool(spelled or _with_month_name(written)) and not is_no_date(text)


def is_moment(text: str) -> bool:
    """Whether a cell is a date, a spreadsheet's day number or a time of day."""
    return is_date(text) or bool(_DAY_NUMBER.fullmatch(text) or _CLOCK.fullmatch(plain(text)))


class Dates:
    """Reads date cells. Those of the given columns, or else any, show whether the day is first."""

    def __init__(self, grid: Grid, columns: Collection[int], zone: str | None = None) -> None:
        self._epoch, self._zone = grid.epoch, zone
        own = {row[column] for row in grid.rows for column in columns}
        shown = _orders_shown(own) or _orders_shown({c for row in grid.rows for c in row.cells})
        self._is_mixed = len(shown) > 1
        self._day_first = shown.pop() if len(shown) == 1 else None

    def read(self, row: Row, column: int) -> When:
        span = row.cell_span(column)
        text = plain(row[column])
        if _DAY_NUMBER.fullmatch(text):
            days, seconds = divmod(round(Fraction(text.replace(",", ".")) * DAY), DAY)
            return When(span, self._epoch + timedelta(days), seconds or None)
        written, clock = _split(text)
        try:
            day = self._day(written, row, column) if written or not clock else None
            when = When(span, day, _seconds(clock, row, column) if clock else None)
            return in_local_time(when, clock[5], self._zone) if clock and clock[5] else when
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
        if named := _with_month_name(text):
            return checked_date(*named, span)
        hint = "write it like 2026-03-02, or 2026-03-02 14:00"
        raise FaultError("notation", f"cannot read '{row[column]}' as a date", span, hint)


def _with_month_name(text: str) -> tuple[int, int, int] | None:
    """The year, the month and the day."""
    for found in filter(None, (spelling.fullmatch(text) for spelling in _WITH_MONTH_NAME)):
        months = [
            month
            for month, names in enumerate(_MONTHS, start=1)
            if any(plain(name).startswith(found["month"]) for name in names)
        ]
        if len(months) == 1:
            return _year(found["year"]), months[0], int(found["day"])
    return None


def _split(text: str) -> tuple[str, re.Match[str] | None]:
    """The date as written, and the time of day."""
    text = text[:_LONGEST_CELL]
    clock = _CLOCK.search(text)
    written = text[: clock.start()] if clock else text
    # "Mar" is March, unless a whole date follows: then it is a Tuesday.
    if (found := _FIRST_WORD.fullmatch(written)) and not _with_month_name(written):
        is_weekday = any(name.startswith(found[1]) for name in words("weekdays"))
        return found[2] if is_weekday else written, clock
    return written, clock


def _seconds(clock: re.Match[str], row: Row, column: int) -> int:
    span = row.cell_span(column)
    hours, minutes, seconds = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] and hours <= 12:
        hours = hours % 12 + 12 * (clock[4] == "p")
    return checked_clock(hours, minutes, seconds, span)


def _orders_shown(texts: set[str]) -> set[bool]:
    """True if a date can only have its day first, False if one can only have its month first."""
    likely = filter(_YEAR_LAST.search, texts)
    dates = filter(None, (_YEAR_LAST.fullmatch(_split(plain(text))[0]) for text in likely))
    pairs = ((int(found[1]), int(found[3])) for found in dates)
    return {first > 12 for first, second in pairs if (first > 12) != (second > 12)}


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)


def _spelled(day: date) -> str:
    return f"{day.day} {_MONTHS[day.month - 1][0]}"
