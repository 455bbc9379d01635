"""When work advances and who is there, worked out day by day from the plant's own statements.

The planner has a quicker way to the same answers, and the checker does not use it.
"""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from hfsdsl.plant.calendar import OWN_SHIFTS, Period, Shift, Works
from hfsdsl.plant.ir import Crew, Part, Plant, Unit, WeeklyWindow, Window

MOST_DAYS = 4000  # of one step; it is taken not to advance after them

Periods = list[Period]  # of working time, in order, with gaps between them


def joined(periods: Iterable[Period]) -> Periods:
    found: Periods = []
    for start, end in sorted(period for period in periods if period[0] < period[1]):
        if found and start <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found


def within(periods: Periods, start: int, end: int) -> Periods:
    return [(max(a, start), min(b, end)) for a, b in periods if max(a, start) < min(b, end)]


def without(periods: Periods, others: Iterable[Period]) -> Periods:
    left, cuts = [], joined(others)[::-1]
    for start, end in periods:
        while cuts and cuts[-1][0] < end:
            left.append((start, cuts[-1][0]))
            start = max(start, cuts[-1][1])
            if start > end:
                break
            cuts.pop()
        left.append((start, end))
    return [(start, end) for start, end in left if start < end]


def total(periods: Periods) -> int:
    return sum(end - start for start, end in periods)


def after_first(periods: Periods, seconds: int, default: int) -> int:
    """When their first so many seconds are over."""
    for start, end in periods if seconds else ():
        if seconds <= end - start:
            return start + seconds
        seconds -= end - start
    return periods[-1][1] if periods and seconds else default


def part_of(crew: Crew, periods: Periods) -> Periods:
    """The part of some work that a crew is there for."""
    if crew.part is Part.WHOLE or not periods:
        return periods
    start, end = periods[0][0], periods[-1][1]
    if crew.part is Part.FIRST:
        return within(periods, start, after_first(periods, crew.seconds, start))
    return within(periods, after_first(periods, max(total(periods) - crew.seconds, 0), start), end)


class Openings:
    """The hours of one plant's units and people."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._calendar = calendar = plant.calendar
        people = (operator.works for operator in plant.operators.values())
        runs_out = bool(calendar.shifts) and all(shift.dates for shift in calendar.shifts)
        # With one calendar for all, its shifts are just what working time counts.
        self.has_one_calendar = {calendar.worked, *people} == {OWN_SHIFTS} and not (
            calendar.is_continuous or runs_out
        )
        self._shifts: dict[tuple[int, date], Periods] = {}

    def open(self, unit: Unit, crews: Sequence[Crew], start: int, end: int) -> Periods:
        """The unit's hours, less its pauses, and cut to those of each crew for the whole work."""
        periods = self.worked(unit.works, start, end)
        for crew in (crew for crew in crews if crew.part is Part.WHOLE and crew.most):
            members = self._plant.pools[crew.pool].members
            if members and not self.has_one_calendar:
                works = frozenset().union(*(self._plant.operators[name].works for name in members))
                periods = without(periods, without(periods, self.worked(works, start, end)))
        return self._unpaused(unit, periods)

    def of_step(self, unit: Unit, start: int, end: int) -> Periods:
        """When a step between these times advances."""
        if unit.unattended:
            return self._unpaused(unit, joined([(start, end)]))
        return self.open(unit, unit.crews, start, end)

    def of_setup(self, unit: Unit, start: int, end: int) -> Periods:
        return self.open(unit, [unit.setup_crew] if unit.setup_crew else [], start, end)

    def worked(self, works: Works, start: int, end: int) -> Periods:
        if self.has_one_calendar or self._calendar.never_stops(works):
            return joined([(start, end)])
        return self.in_shifts(self._calendar.shifts_of(works), start, end)

    def in_shifts(self, shifts: Iterable[Shift], start: int, end: int) -> Periods:
        each = self.occurrences(shifts, start, end)
        return within(joined(period for _, periods in each for period in periods), start, end)

    def occurrences(
        self, shifts: Iterable[Shift], start: int, end: int
    ) -> Iterator[tuple[Shift, Periods]]:
        """Each shift on each day around these times."""
        calendar, days = self._calendar, self._days(start, end)
        for shift, day in ((shift, day) for shift in shifts for day in days):
            if (id(shift), day) not in self._shifts:
                periods = shift.periods if shift.is_worked_on(day, calendar.closed) else ()
                self._shifts[id(shift), day] = [
                    (self._working(day, first), self._working(day, last)) for first, last in periods
                ]
            if periods_then := self._shifts[id(shift), day]:
                yield shift, periods_then

    def weekly(self, rules: Sequence[WeeklyWindow], start: int, end: int) -> list[Window]:
        """Each time that these windows come round, around these times."""
        calendar = self._calendar
        return [
            Window.on_clock(
                calendar.local.clock_on(day, rule.start),
                calendar.local.clock_on(day, rule.end),
                calendar,
                rule.span,
            )
            for day in (self._days(start, end) if rules else ())
            for rule in rules
            if day.weekday() in rule.weekdays
        ]

    def _unpaused(self, unit: Unit, periods: Periods) -> Periods:
        if not periods or not (unit.pauses or unit.weekly_pauses):
            return periods
        pauses = (*unit.pauses, *self.weekly(unit.weekly_pauses, periods[0][0], periods[-1][1]))
        return without(periods, ((pause.start, pause.end) for pause in pauses))

    def _days(self, start: int, end: int) -> list[date]:
        """From the day before, whose night may not be over."""
        first, last = self._calendar.start_at(start), self._calendar.start_at(end)
        if first is None or last is None:
            return []
        count = min((last.date() - first.date()).days, MOST_DAYS)
        return [first.date() + timedelta(days) for days in range(-1, count + 1)]

    def _working(self, day: date, second: int) -> int:
        return self._calendar.working(self._calendar.local.clock_on(day, second))
