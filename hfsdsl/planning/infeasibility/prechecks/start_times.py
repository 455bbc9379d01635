"""Whether a step has any time at which it can start, however empty the plant is."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

from hfsdsl.plant.calendar import DAY, NEVER, WEEK, ClockSet, Hours
from hfsdsl.plant.ir import Availability, Crew, Part, Plant, Unit


class StartRule(Protocol):
    """A rule that forbids some times to a step."""

    def next_start(self, start: int, end: int) -> int:
        """This start if it keeps the rule; else a later one, before which none does."""

    def times(self) -> Sequence[ClockSet]:
        """The sets of times that it depends on."""


@dataclass(frozen=True)
class WithinShift:
    """The step lies in one shift that its unit works."""

    plant: Plant
    unit: Unit

    def next_start(self, start: int, end: int) -> int:
        if end <= self.plant.availability.shift_end(self.unit.name, start):
            return start
        shifts = self.plant.calendar.worked_shifts(start, start + WEEK, self.unit.works)
        return next((shift.start for shift in shifts if shift.start > start), start + WEEK)

    def times(self) -> Sequence[ClockSet]:
        calendar = self.plant.calendar
        return [calendar.union([shift]) for shift in calendar.shifts_of(self.unit.works)]


@dataclass(frozen=True)
class BetweenDowntimes:
    """The step meets none of its unit's forbidden windows."""

    availability: Availability
    unit: Unit

    def next_start(self, start: int, end: int) -> int:
        windows = self.availability.forbidden(self.unit.name, start, end)
        return max([start, *(window.end for window in windows if window.start < end)])

    def times(self) -> Sequence[ClockSet]:
        return [self.availability.downtime(self.unit.name)]


@dataclass(frozen=True)
class Covered:
    """So many people are present for all of a duty or, under `handover`, at each moment of it."""

    availability: Availability
    runs: Hours
    crew: Crew
    count: int

    def next_start(self, start: int, end: int) -> int:
        starts = {each: self._next_start(each, start, end) for each in set(self.presences)}
        in_turn = sorted(starts[each] for each in self.presences)
        needed = 1 if self.availability.pools[self.crew.pool].handover else self.count
        return in_turn[needed - 1] if needed <= len(in_turn) else NEVER

    def times(self) -> Sequence[ClockSet]:
        return [presence.seconds for presence in set(self.presences)]

    @cached_property
    def presences(self) -> list[Hours]:
        pool = self.availability.pools[self.crew.pool]
        each = [self.availability.presence(pool.name, name) for name in pool.members]
        if not pool.handover:
            return each
        at_least = [ClockSet.always(), *[ClockSet()] * self.count]  # by the number of people
        for hours in each:
            at_least[1:] = [more | (fewer & hours.seconds) for fewer, more in pairwise(at_least)]
        return [Hours(self.availability.calendar, at_least[-1])]

    def _next_start(self, presence: Hours, start: int, end: int) -> int:
        runs, absence = self.runs, self.runs.without(presence)
        begins, ends = self.crew.period(runs, start, end)
        if not absence.between(begins, ends):
            return start
        returns = presence.first_open(absence.start_to_end_by(ends, 1) + 1)
        if self.crew.part is not Part.LAST or returns >= NEVER:
            return returns
        length = runs.between(start, end)
        ends = runs.end_of(returns, self.crew.length(length))
        return runs.start_to_end_from(ends, length) if ends < NEVER else NEVER


def can_start(plant: Plant, unit: str, length: int, rules: Sequence[StartRule]) -> bool:
    """Tries one start after another, passing over the weeks that repeat one that was tried."""
    calendar, hours = plant.calendar, plant.availability.on(unit)
    changes: list[int] = []
    start = 0
    while start < NEVER and (start := hours.opens.first_open(start)) < NEVER:
        if (end := hours.runs.end_of(start, length)) >= NEVER:
            return False
        later = max([start, *(rule.next_start(start, end) for rule in rules)])
        if later == start:
            return True
        if not changes:
            sets = [hours.opens.seconds, hours.runs.seconds, *(s for r in rules for s in r.times())]
            changes = sorted({0, *(at for each in sets for at in each.changes)})
        clock = calendar.start_clock(start)
        following = bisect_right(changes, clock)
        # A shift or a window that begins before a change may reach a day beyond it.
        if clock > changes[following - 1] + DAY + WEEK:
            if following == len(changes):
                return False
            ends_by = calendar.working(changes[following] - DAY)
            later = max(later, hours.runs.start_to_end_by(ends_by, length))
        start = later
    return False
