"""A plant's hours, forbidden windows and shifts, as tables for the kernels."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from itertools import accumulate, pairwise

from hfsdsl.plant.calendar import DAY, NEVER, WEEK, Calendar, ClockSet, Works
from hfsdsl.plant.calendar import Hours as PlantHours
from hfsdsl.search.kernels.records.hours import Hours, Season


@dataclass(frozen=True)
class HoursBuilder:
    """Equal hours get the same table."""

    calendar: Calendar
    whole: Hours = field(default_factory=lambda: Hours(True, [], [], []))
    _tables: dict[tuple[ClockSet, bool], Hours] = field(default_factory=dict)
    _shifts: dict[Works, list[Hours]] = field(default_factory=dict)

    def clock(self) -> Hours:
        return self.on_clock(self.calendar.axis) if self.calendar.has_pauses else self.whole

    def on_clock(self, seconds: ClockSet) -> Hours:
        if (seconds, True) not in self._tables:
            self._tables[seconds, True] = _table(seconds, seconds.changes, lambda clock: clock)
        return self._tables[seconds, True]

    def in_working_time(self, hours: PlantHours) -> Hours:
        if hours.is_whole:
            return self.whole
        if (hours.seconds, False) not in self._tables:
            changes = hours.seconds.changes + self.calendar.axis.changes
            table = _table(hours.seconds, changes, self.calendar.working)
            self._tables[hours.seconds, False] = table
        return self._tables[hours.seconds, False]

    def shifts(self, works: Works) -> list[Hours]:
        """Each shift from its beginning to its end, on the clock. No two periods of one touch."""
        if works not in self._shifts:
            spans = []
            for shift in self.calendar.shifts_of(works):
                begins, ends = shift.periods[0][0], shift.periods[-1][1]
                each_day = [frozenset({day}) for day in shift.weekdays]
                for days in each_day if ends - begins == DAY else [shift.weekdays]:
                    span = replace(shift, weekdays=days, periods=((begins, ends),))
                    spans.append(self.on_clock(self.calendar.union([span])))
            self._shifts[works] = spans
        return self._shifts[works]


def _table(seconds: ClockSet, changes: Iterable[int], time: Callable[[int], int]) -> Hours:
    """A season from each clock time at which the week changes. `time` gives the table's times."""
    hours = Hours(False, [], [], [])
    for begins, ends in pairwise(sorted({0, NEVER, *(at for at in changes if at > 0)})):
        zero, stop = time(begins), min(ends, begins + WEEK)
        if week := time(stop) - zero:
            periods = list(seconds.periods(begins, stop))
            starts = [time(start) - zero for start, _ in periods]
            passed = [0, *accumulate(end - start for start, end in periods)]
            hours.seasons.append(
                Season(time(ends) if ends < NEVER else NEVER, week, starts, passed)
            )
            hours.begins.append(zero)
            hours.passed_before.append(seconds.passed(begins))
    return hours
