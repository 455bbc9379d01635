"""The hours of a unit, a person or a step: the part of working time in which work advances."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from hfsdsl.plant.calendar.clock_set import NEVER, ClockSet, Period, merged
from hfsdsl.plant.calendar.working_time import Calendar


@dataclass(frozen=True, eq=False)
class Hours:
    """A part of working time. All arguments and results are working times; NEVER is "too late"."""

    calendar: Calendar
    seconds: ClockSet  # within the calendar's axis

    @cached_property
    def is_whole(self) -> bool:
        """Whether it is all of working time, as for every unit of a plant with one calendar."""
        return not self.calendar.axis - self.seconds

    def passed(self, time: int) -> int:
        """How much of it lies between time 0 and this time."""
        return time if self.is_whole else self.seconds.passed(self.calendar.start_clock(time))

    def between(self, start: int, end: int) -> int:
        return self.passed(end) - self.passed(start)

    def first_open(self, time: int) -> int:
        """The first time from this one on at which work can start."""
        return self._reached(self.passed(time))

    def end_of(self, start: int, length: int) -> int:
        """When work that starts at some time, and needs so many seconds, ends."""
        return min(self._reached(self.passed(start) + length - 1) + 1, NEVER) if length else start

    def start_to_end_by(self, end: int, length: int) -> int:
        """The latest start for work that must end by some time."""
        if not length:
            return self._reached(self.passed(end + 1) - 1)
        return self._reached(self.passed(end) - length)

    def start_to_end_from(self, end: int, length: int) -> int:
        """The earliest start for work that may not end before some time."""
        return self.start_to_end_by(end - 1, length) + 1

    def periods(self, start: int, end: int) -> Iterator[Period]:
        """Its unbroken stretches between two times, cut to them."""
        if self.is_whole:
            return merged([(start, end)])
        working, clock = self.calendar.working, self.calendar.start_clock
        periods = self.seconds.periods(clock(start), clock(end))
        return merged((working(first), working(last)) for first, last in periods)

    def without(self, other: "Hours") -> "Hours":
        """Such as the part of a step's hours in which someone is not present."""
        if other not in self._differences:
            self._differences[other] = Hours(self.calendar, self.seconds - other.seconds)
        return self._differences[other]

    @cached_property
    def _differences(self) -> dict["Hours", "Hours"]:
        return {}

    def _reached(self, passed: int) -> int:
        if self.is_whole:
            return passed
        clock = self.seconds.reached(passed)
        return clock if abs(clock) >= NEVER else self.calendar.working(clock)
