"""Dates and times of day, and where they fall in working time."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from math import ceil, floor

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, nearest
from hfsdsl.language.expressions.values import Values
from hfsdsl.language.syntax.forms import DATE_FORM, LOCAL_DATE
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import DAY, Calendar
from hfsdsl.plant.ir import Limit
from hfsdsl.plant.source import Span

HOW_TO_DATE = "add a line such as `start 2026-03-02 08:00`, or a date after `demand`"


@dataclass(frozen=True)
class When:
    """A day, a time of day in seconds, or both; else `working` seconds since the plan's start."""

    span: Span
    day: date | None = None
    clock: int | None = None
    working: int | None = None
    fold: int = 0  # 1 for the second of a local time that exists twice


@dataclass(frozen=True)
class Timeline:
    """Turns a moment as it is written into clock time or working time."""

    calendar: Calendar
    has_several_dates: bool = False
    is_doubtful: bool = False  # a part that could not be read may have given a date

    def seconds(self, when: When, *, ends: bool, block: date | None = None) -> int:
        if when.working is not None:
            return when.working
        return self.calendar.working(self.clock(when, ends=ends, block=block))

    def clock(self, when: When, *, ends: bool, block: date | None = None) -> int:
        """The clock time of a date or a time of day."""
        return self.calendar.clock_at(self.instant(when, ends=ends, block=block))

    def closing(self, when: When, span: Span, *, ends: bool, block: date | None = None) -> Limit:
        """A moment by which something must be over."""
        if when.working is not None:
            return Limit(when.working, span)
        return Limit.closing_at(self.clock(when, ends=ends, block=block), self.calendar, span)

    def day(self, when: When) -> date | None:
        """The day on which something begins."""
        if when.working is None:
            return self.instant(when, ends=False).date()
        try:
            moment = self.calendar.start_at(when.working)
        except OverflowError:
            return date.max
        return moment and moment.date()

    def instant(self, when: When, *, ends: bool, block: date | None = None) -> datetime:
        """A bare day counts from its start or, where something ends, its end."""
        origin = self.calendar.origin
        if origin is None:
            if self.is_doubtful:
                raise AbandonedError
            message = "the plan has no date, so this moment has no place in it"
            raise FaultError("no-date", message, when.span, HOW_TO_DATE)
        day = when.day or block
        if day is None and self.has_several_dates:
            message = "the demands have several dates, so this time of day needs one too"
            hint = f"write it like {origin.date()} {when.span.text}; it does not mean daily"
            raise FaultError("which-day", message, when.span, hint)
        moment = at(day or origin.date(), DAY * ends if when.clock is None else when.clock)
        return moment.replace(fold=when.fold)


def at(day: date, seconds: int = 0) -> datetime:
    return datetime.combine(day, time()) + timedelta(seconds=seconds)


def read_when(node: Node, values: Values, *, ends: bool) -> When:
    if moment := values.moment(node):
        day, clock = moment.find("date"), moment.find("clock")
        return When(
            node.span, read_date(day) if day else None, read_clock(clock) if clock else None
        )
    refuse_local_date(node)
    is_word = node.kind == "name" and not values.may_declare(node.name)
    is_no_let = is_word and not nearest(node.name, values.declared)
    if is_no_let or node.kind == "number" or any(node.walk("moment")):
        hint = "write it like 2026-03-02 14:00, 2026-03-02, 14:00 or 300 min"
        raise FaultError("not-a-moment", f"cannot read {node.text} as a moment", node.span, hint)
    return When(node.span, working=(floor if ends else ceil)(values.seconds(node)))


def refuse_local_date(node: Node) -> None:
    """03/04/2026 parses, as two divisions."""
    if re.fullmatch(LOCAL_DATE, node.text):
        raise FaultError("notation", f"cannot read this date: {node.text}", node.span, DATE_FORM)


def read_date(node: Node) -> date:
    year, month, day = map(int, node.text.rstrip("T").split("-"))
    return checked_date(year, month, day, node.span)


def checked_date(year: int, month: int, day: int, span: Span) -> date:
    if year not in limits.YEARS:
        hint = "for no end at all, leave the clause out"
        years = f"{limits.YEARS[0]} to {limits.YEARS[-1]}"
        raise FaultError(
            "past-limit", f"this date is past the limit of the years {years}", span, hint
        )
    try:
        return date(year, month, day)
    except ValueError:
        hint = "the order is year, month, day" if month > 12 else "check the day of the month"
        raise FaultError("bad-date", f"there is no such day as {span.text}", span, hint) from None


def read_clock(node: Node) -> int:
    hours, minutes, seconds = (*map(int, node.text.split(":")), 0)[:3]
    return checked_clock(hours, minutes, seconds, node.span)


def checked_clock(hours: int, minutes: int, seconds: int, span: Span) -> int:
    total = hours * 3600 + minutes * 60 + seconds
    if minutes > 59 or seconds > 59 or total > DAY:
        message = f"there is no such time of day as {span.text}"
        raise FaultError("bad-time", message, span, "the clock runs from 00:00 to 24:00")
    return total
