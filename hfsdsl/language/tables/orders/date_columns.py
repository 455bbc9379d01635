"""The day of an order, and its `from`, `due` and `deadline`."""

import re
from dataclasses import replace
from datetime import date
from math import ceil, floor

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.expressions.moments import When
from hfsdsl.language.tables.cells.dates import Dates
from hfsdsl.language.tables.cells.names import says_total
from hfsdsl.language.tables.cells.numbers import Numbers, is_number, unit_word
from hfsdsl.language.tables.cells.units import size_in, unit_named
from hfsdsl.language.tables.grid import Row
from hfsdsl.language.tables.orders.columns import DATES, is_export
from hfsdsl.language.tables.table import Table

# Databases and spreadsheets add such a time to every bare date. A person who types one, without
# the seconds, means it.
_ADDED_MIDNIGHT = re.compile(r"(?:[ T]0?0:00:00(?:\.0+)?|12:00:00 ?AM)$", re.IGNORECASE)
_ANY_MIDNIGHT = re.compile(rf"{_ADDED_MIDNIGHT.pattern}|(?: 0?0:00|12:00 ?AM)$", re.IGNORECASE)


class DateColumns:
    """Reads the cells of an order table that say when."""

    def __init__(self, table: Table, numbers: Numbers) -> None:
        self._table, self._numbers, self._findings = table, numbers, table.context.findings
        self._dates = Dates(table.grid, table.indexes(*DATES), table.context.zone)
        self._midnight = _ANY_MIDNIGHT if is_export(table) else _ADDED_MIDNIGHT
        self._whole_days = {
            role
            for role, column in table.columns.items()
            if role in DATES
            and all(self._midnight.search(c) or says_total(c) for c in table.filled(column.index))
        }

    def day(self, row: Row) -> date:
        index = self._table.columns["date"].index
        when = self._dates.read(row, index)
        if when.day is None:
            raise row.fault(index, "no-date", "this is a time of day, not a date")
        if when.clock:
            message = "the `date` column gives only the day; this time of day is not used"
            self._findings.warn("time-unused", message, when.span, "put it in `from` or `due`")
        return when.day

    def when(self, row: Row, role: str) -> When:
        column, text = self._table.columns[role], self._table.text(row, role)
        word = unit_word(text) or column.heading.unit
        if is_number(text) and size_in(unit_named(word), q.DURATION):
            number, unit = self._numbers.read(row, column.index)
            minutes = number * (size_in(unit or unit_named(word), q.DURATION) or 0)
            span = row.cell_span(column.index)
            limits.HOURS.check(ceil(minutes / 60), span)
            return When(span, working=(ceil if role == "from" else floor)(minutes * 60))
        when = self._dates.read(row, column.index)
        if role == "due" and not when.clock and (clock := self._time_of_day(row)):
            return replace(when, clock=clock)
        if when.day and role != "from" and self._midnight.search(text):
            if role in self._whole_days:
                return replace(when, clock=None)
            message = "this is taken as the start of that day"
            self._findings.warn("midnight", message, when.span, "for its end, leave out the time")
        return when

    def _time_of_day(self, row: Row) -> int | None:
        """From its own column, in which exports write 00:00:00 for none."""
        if not self._table.text(row, "time"):
            return None
        return self._dates.read(row, self._table.columns["time"].index).clock
