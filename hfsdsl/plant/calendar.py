"""The map between clock time and working time.

Working time is seconds of work since the plan's start; *clock* time is seconds on the wall since
then. Both are negative before the start. The map is arithmetic, so a far date costs no more than
a near one.
"""

from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import accumulate

from hfsdsl.plant.source import Span

DAY = 86_400
SECOND = timedelta(seconds=1)


@dataclass(frozen=True)
class Shift:
    name: str
    weekdays: frozenset[int]  # Monday is 0
    # Working stretches in order, in seconds from midnight of the day on which the shift begins.
    periods: tuple[tuple[int, int], ...]
    span: Span
    # Who is there, for the pools that the shift limits.
    staffed: Mapping[str, frozenset[str]] = field(default_factory=dict)

    @property
    def length(self) -> int:
        return sum(end - start for start, end in self.periods)

    def has(self, pool: str, operator: str) -> bool:
        return pool not in self.staffed or operator in self.staffed[pool]


@dataclass(frozen=True)
class WorkedShift:
    """One shift on one day, in working time."""

    shift: Shift
    start: int
    end: int


@dataclass(frozen=True)
class Calendar:
    origin: datetime | None = None  # None where no date is known; then there are no shifts
    shifts: tuple[Shift, ...] = ()
    closed: tuple[tuple[date, date], ...] = ()  # inclusive, in order, not overlapping

    def working(self, clock: int) -> int:
        """The working time that has passed at a clock time."""
        if not self.shifts:
            return clock
        return self._worked_by(self._origin_second + clock) - self._worked_at_origin

    def start_clock(self, time: int) -> int:
        """When something that starts at a working time does so: after a pause."""
        if not self.shifts:
            return time
        left = time + self._worked_at_origin
        day = self._day_of(left)
        left -= self._worked_before(day)
        for start, end in self._periods(day):
            if left < end - start:
                return day * DAY + start + left - self._origin_second
            left -= end - start
        raise OverflowError("this time lies beyond the calendar")

    def end_clock(self, time: int, began: int = 0) -> int:
        """When something that ends at a working time does so: before a pause.

        If it only `began` then, it has no length, and ends as it starts: after the pause.
        """
        return self.start_clock(time) if time == began else self.start_clock(time - 1) + 1

    def in_pause(self, clock: int) -> bool:
        """Whether nothing can start at a clock time. A pause includes its first moment."""
        return self.start_clock(self.working(clock)) > clock

    def clock_at(self, moment: datetime) -> int:
        assert self.origin is not None
        return (moment - self.origin) // SECOND

    def working_at(self, moment: datetime) -> int:
        return self.working(self.clock_at(moment))

    def moment(self, clock: int) -> datetime | None:
        return self.origin and self.origin + clock * SECOND

    def start_at(self, time: int) -> datetime | None:
        return self.moment(self.start_clock(time))

    def end_at(self, time: int, began: int = 0) -> datetime | None:
        return self.moment(self.end_clock(time, began))

    def worked_shifts(self, start: int, end: int) -> Iterator[WorkedShift]:
        """The shifts that cover the working times from `start` to `end`, both included."""
        while self.shifts and start <= end:
            day = self._day_of(start + self._worked_at_origin)
            time = self._worked_before(day) - self._worked_at_origin
            for shift in self._shifts_on(day):
                if time + shift.length > start and time <= end:
                    yield WorkedShift(shift, time, time + shift.length)
                time += shift.length
            start = time

    def turns_worked(self, start: int, end: int) -> Iterator[WorkedShift]:
        """The shifts that some work runs in. Work of no length after a pause is in the next."""
        if start == end and self.pauses_at(start):
            end += 1
        return (worked for worked in self.worked_shifts(start, end) if worked.start < end)

    def pauses_at(self, time: int) -> bool:
        return self.start_clock(time) > self.start_clock(time - 1) + 1

    def pauses(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Each pause after `start` and up to `end`: its working time and its clock length."""
        for worked in self.worked_shifts(start, end):
            time = worked.start
            for first, last in worked.shift.periods:
                time += last - first
                if start < time <= end:
                    length = self.start_clock(time) - self.start_clock(time - 1) - 1
                    if length:
                        yield time, length

    @property
    def week(self) -> int:
        """The working time in a week without closed days."""
        return self._weekly[-1] if self.shifts else 7 * DAY

    # Below, days are counted from a Monday in the year 1, and seconds from its midnight.

    @cached_property
    def _origin_second(self) -> int:
        assert self.origin is not None
        return (self.origin - datetime.min) // SECOND

    @cached_property
    def _worked_at_origin(self) -> int:
        return self._worked_by(self._origin_second)

    @cached_property
    def _by_weekday(self) -> list[list[Shift]]:
        ordered = sorted(self.shifts, key=lambda shift: shift.periods)
        return [[shift for shift in ordered if day in shift.weekdays] for day in range(7)]

    @cached_property
    def _weekly(self) -> list[int]:
        return [0, *accumulate(sum(s.length for s in shifts) for shifts in self._by_weekday)]

    @cached_property
    def _closures(self) -> list[tuple[int, int]]:
        return [(first.toordinal() - 1, last.toordinal()) for first, last in self.closed]

    @cached_property
    def _lost(self) -> list[int]:
        lost = (self._if_open(after) - self._if_open(first) for first, after in self._closures)
        return [0, *accumulate(lost)]

    @cached_property
    def _resumes(self) -> list[int]:
        return [self._worked_before(first) for first, _ in self._closures]

    def _if_open(self, day: int) -> int:
        return day // 7 * self._weekly[-1] + self._weekly[day % 7]

    def _closures_begun(self, day: int) -> int:
        return bisect_right(self._closures, day, key=lambda closure: closure[0])

    def _is_closed(self, day: int) -> bool:
        begun = self._closures_begun(day)
        return begun > 0 and day < self._closures[begun - 1][1]

    def _worked_before(self, day: int) -> int:
        """All work in shifts that begin before a day."""
        begun = self._closures_begun(day)
        if self._is_closed(day):
            return self._if_open(self._closures[begun - 1][0]) - self._lost[begun - 1]
        return self._if_open(day) - self._lost[begun]

    def _day_of(self, worked: int) -> int:
        """The day whose shifts hold the second of work that follows."""
        weeks, rest = divmod(worked + self._lost[bisect_right(self._resumes, worked)], self.week)
        return 7 * weeks + bisect_right(self._weekly, rest) - 1

    def _shifts_on(self, day: int) -> list[Shift]:
        return [] if self._is_closed(day) else self._by_weekday[day % 7]

    def _periods(self, day: int) -> list[tuple[int, int]]:
        return [period for shift in self._shifts_on(day) for period in shift.periods]

    def _worked_by(self, second: int) -> int:
        today = second // DAY
        return self._worked_before(today - 1) + sum(
            min(max(second - day * DAY - start, 0), end - start)
            for day in (today - 1, today)  # last night's shift may still be running
            for start, end in self._periods(day)
        )
