"""The plant's shifts and closed days, and the map that they give between clock and working time."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, reduce
from itertools import pairwise
from operator import or_

from hfsdsl.plant.calendar.clock_set import DAY, NEVER, WEEK, ClockSet
from hfsdsl.plant.calendar.local_time import LocalTime
from hfsdsl.plant.calendar.shifts import OWN_SHIFTS, Days, Shift, WorkedShift, Works


@dataclass(frozen=True)
class Calendar:
    """All shifts of a plant. Working time passes while some unit is in its hours."""

    origin: datetime | None = None  # local, without a zone; None where no date is known
    shifts: tuple[Shift, ...] = ()  # the plant's own; without any, it never stops
    closed: tuple[Days, ...] = ()  # in order, not overlapping
    other_shifts: tuple[Shift, ...] = ()  # those in a `calendar`, and that of `works always`
    worked: Works = OWN_SHIFTS  # by any unit
    is_continuous: bool = False  # some unit is unattended, so all time is working time
    zone: str | None = None

    def working(self, clock: int) -> int:
        """The working time that has passed at a clock time."""
        return self.axis.passed(clock) if self.has_pauses else clock

    def start_clock(self, time: int) -> int:
        """When something that starts at a working time does so: after a pause."""
        return self.axis.reached(time) if self.has_pauses else time

    def end_clock(self, time: int, began: int = 0) -> int:
        """When something that ends at a working time does so: before a pause.

        If it only `began` then, it has no length, and ends as it starts: after the pause.
        """
        return self.start_clock(time) if time == began else self.start_clock(time - 1) + 1

    def in_pause(self, clock: int) -> bool:
        """Whether nothing can start at a clock time. A pause includes its first moment."""
        return self.start_clock(self.working(clock)) > clock

    def pauses_at(self, time: int) -> bool:
        return self.start_clock(time) > self.start_clock(time - 1) + 1

    def clock_at(self, moment: datetime) -> int:
        return self.local.clock(moment)

    def working_at(self, moment: datetime) -> int:
        return self.working(self.clock_at(moment))

    def moment(self, clock: int) -> datetime | None:
        """The local date and time, if a date is known. Under a `timezone`, it carries the zone."""
        return self.origin and self.local.moment(clock)

    def start_at(self, time: int) -> datetime | None:
        return self.moment(self.start_clock(time))

    def end_at(self, time: int, began: int = 0) -> datetime | None:
        return self.moment(self.end_clock(time, began))

    @cached_property
    def local(self) -> LocalTime:
        assert self.origin is not None
        return LocalTime(self.origin, self.zone)

    @cached_property
    def axis(self) -> ClockSet:
        """The clock seconds that are working time."""
        worked = ClockSet.always() if self.is_continuous else self.clock_set(self.worked)
        if worked.week:
            return worked
        # Overtime alone runs out. Time goes on all the same, though no unit can use it.
        first = min([0, *worked.changes[:1]])
        return worked | ClockSet.of([(-NEVER, first), (worked.last_change, NEVER)])

    @cached_property
    def has_pauses(self) -> bool:
        """Whether working time and the clock differ, or may."""
        return not self.is_continuous and bool(self.all_shifts)

    @property
    def week(self) -> int:
        """The working time in a week without closed days or overtime."""
        return self.axis.week if self.has_pauses else WEEK

    def pauses(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Each pause after `start` and up to `end`: its working time and its clock length."""
        periods = self.axis.periods(self.start_clock(start), self.start_clock(end) + 1)
        for (_, stops), (resumes, _) in pairwise(periods):
            yield self.working(resumes), resumes - stops

    @property
    def all_shifts(self) -> tuple[Shift, ...]:
        return self.shifts + self.other_shifts

    def shifts_of(self, works: Works) -> tuple[Shift, ...]:
        return tuple(s for s in self.all_shifts if not works.isdisjoint((s.name, s.calendar)))

    def never_stops(self, works: Works) -> bool:
        """Whether this includes the plant's own hours, and the plant has no shifts."""
        return works >= OWN_SHIFTS and not self.shifts

    def has_shifts(self, works: Works) -> bool:
        """Whether these hours come in shifts that end, unlike those of `works always`."""
        return not (self.never_stops(works) or any(s.is_always for s in self.shifts_of(works)))

    def clock_set(self, works: Works) -> ClockSet:
        if self.never_stops(works):
            return ClockSet.always()
        if works not in self._clock_sets:
            self._clock_sets[works] = self.union(self.shifts_of(works))
        return self._clock_sets[works]

    def union(self, shifts: Iterable[Shift]) -> ClockSet:
        return reduce(or_, (each.clock_set(self.local, self.closed) for each in shifts), ClockSet())

    def worked_shifts(
        self, start: int, end: int, works: Works | None = None
    ) -> Iterator[WorkedShift]:
        """Those that touch the working times from `start` to `end`, both included, day by day.

        By default they are those that any unit works. They may overlap.
        """
        shifts = sorted(self.shifts_of(works or self.worked), key=lambda shift: shift.periods)
        hours = self.clock_set(works or self.worked)
        clock, last = self.start_clock(start), self.start_clock(end)
        day = None
        while shifts and (clock := hours.reached(hours.passed(clock))) <= last + DAY:
            eve = self.local.moment(clock).date() - timedelta(1)  # its night shift may still run
            day = max(day + timedelta(1), eve) if day else eve
            for shift in (shift for shift in shifts if shift.is_worked_on(day, self.closed)):
                begins = self.working(self.local.clock_on(day, shift.periods[0][0]))
                ends = self.working(self.local.clock_on(day, shift.periods[-1][1]))
                if max(begins, start) < ends and begins <= end:
                    yield WorkedShift(shift, begins, ends)
            clock = max(clock, self.local.clock_on(day, DAY))

    @cached_property
    def _clock_sets(self) -> dict[Works, ClockSet]:
        return {}
