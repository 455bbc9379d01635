"""Shifts, and the clock seconds that they cover."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from hfsdsl.plant.calendar.clock_set import DAY, ClockSet, Period
from hfsdsl.plant.calendar.local_time import LocalTime
from hfsdsl.plant.source import Span

Days = tuple[date, date]  # the first and the last

# What a `works` names: shifts and calendars.
Works = frozenset[str]
OWN_SHIFTS: Works = frozenset({""})  # those outside any calendar


@dataclass(frozen=True)
class Shift:
    """Hours that recur on some weekdays or, as overtime, on some dates."""

    name: str
    weekdays: frozenset[int]  # Monday is 0
    # Working stretches in order, in seconds from midnight of the day on which the shift begins.
    periods: tuple[Period, ...]
    span: Span
    # Who is there, for the pools that the shift limits.
    staffed: Mapping[str, frozenset[str]] = field(default_factory=dict)
    calendar: str = ""  # the one that it stands in
    closed: tuple[Days, ...] = ()  # by that calendar
    dates: Days | None = None  # overtime: these days only, even if they are closed
    is_always: bool = False  # it stands for `works always`, and so never ends

    @property
    def length(self) -> int:
        return sum(end - start for start, end in self.periods)

    def has(self, pool: str, operator: str) -> bool:
        return pool not in self.staffed or operator in self.staffed[pool]

    def is_worked_on(self, day: date, closed: Iterable[Days]) -> bool:
        if self.dates:
            return self.dates[0] <= day <= self.dates[1]
        is_closed = any(first <= day <= last for first, last in (*closed, *self.closed))
        return day.weekday() in self.weekdays and not is_closed

    def clock_set(self, local: LocalTime, closed: Iterable[Days]) -> ClockSet:
        weekly = every_week(local, self.weekdays, self.periods)
        if self.dates:
            return weekly & self._beginning_on(local, [self.dates])
        return weekly - self._beginning_on(local, [*closed, *self.closed])

    def _beginning_on(self, local: LocalTime, days: Iterable[Days]) -> ClockSet:
        begins = self.periods[0][0]
        return ClockSet.of(
            (local.clock_on(first, begins), local.clock_on(last, begins + DAY))
            for first, last in days
        )


@dataclass(frozen=True)
class WorkedShift:
    """One shift on one day, in working time."""

    shift: Shift
    start: int
    end: int


def every_week(local: LocalTime, weekdays: frozenset[int], periods: Sequence[Period]) -> ClockSet:
    """These times of day on these weekdays. The periods span a day at most."""

    def week_at_offset_of(day: date) -> ClockSet:
        monday = local.clock_on(day, DAY // 2) - DAY // 2 - day.weekday() * DAY
        midnights = (monday + weekday * DAY for weekday in weekdays)
        return ClockSet.weekly((at + start, at + end) for at in midnights for start, end in periods)

    if not (changes := local.changes):
        return week_at_offset_of(local.origin.date())
    regular = ClockSet.in_turn(
        (local.clock_on(day, -DAY // 2) for day in changes),
        map(week_at_offset_of, [changes[0] - timedelta(1), *changes]),
    )
    # Around each change, a day may be longer or shorter, so those days are written out.
    days, begins = [day - timedelta(back) for day in changes for back in range(3)], periods[0][0]
    odd = ClockSet.of((local.clock_on(d, begins), local.clock_on(d, begins + DAY)) for d in days)
    return (regular - odd) | ClockSet.of(
        (local.clock_on(day, start), local.clock_on(day, end))
        for day in days
        if day.weekday() in weekdays
        for start, end in periods
    )
