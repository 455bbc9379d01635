"""Where a clock time lies on a chart. Time in which nothing happens is folded away."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import islice, pairwise
from operator import or_

from hfsdsl.plant.calendar import DAY, Calendar, ClockSet, Period
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan
from hfsdsl.reports.analysis.facts import Activity, activities, beginning

LONGEST_BREAK = 2 * 3600  # a longer pause is folded away
MOST_PERIODS = 2000  # more could not be told apart, so they are not drawn


@dataclass(frozen=True)
class Segment:
    """Clock time that is drawn without a fold, after `offset` seconds of other segments."""

    start: int
    end: int
    offset: int


class Axis:
    """Lays periods of clock time side by side. Places are shares of the chart's width."""

    def __init__(self, calendar: Calendar, periods: Iterable[Period]) -> None:
        self.calendar, self.length = calendar, 0
        self.segments: list[Segment] = []
        for start, end in periods:
            self.segments.append(Segment(start, end, self.length))
            self.length += end - start
        self._starts = [segment.start for segment in self.segments]
        self.start, self.end = self.segments[0].start, self.segments[-1].end

    def place(self, clock: int) -> float:
        segment = self.segments[max(bisect_right(self._starts, clock) - 1, 0)]
        within = min(max(clock, segment.start), segment.end) - segment.start
        return (segment.offset + within) / self.length

    def extent(self, start: int, end: int) -> tuple[float, float]:
        """The left edge and the width."""
        left = self.place(start)
        return left, max(self.place(end) - left, 0.0)

    def shown(self, seconds: ClockSet) -> list[Period]:
        """The periods of a set that take up room on the axis; none if there are too many."""
        periods = _few(seconds, self.start, self.end) or []
        return [period for period in periods if self.extent(*period)[1]]

    @cached_property
    def clock_changes(self) -> list[int]:
        """When summer time begins or ends."""
        if self.calendar.zone is None:
            return []
        local, found = self.calendar.local, []
        for day in local.changes:
            near = range(local.clock_on(day, -DAY), local.clock_on(day, DAY))
            if near.start < self.end and self.start < near.stop:
                old = local.moment(near.start).utcoffset()
                index = bisect_right(near, False, key=lambda t: local.moment(t).utcoffset() != old)
                found.append(near.start + index)
        return [clock for clock in found if self.start < clock < self.end]

    @cached_property
    def pieces(self) -> list[Segment]:
        """The segments, cut where the clocks change. In each, local time runs evenly."""
        pieces = []
        for segment in self.segments:
            cuts = [clock for clock in self.clock_changes if segment.start < clock < segment.end]
            for start, end in pairwise([segment.start, *cuts, segment.end]):
                pieces.append(Segment(start, end, segment.offset + start - segment.start))
        return pieces


def plan_axis(plant: Plant, plan: Plan) -> Axis:
    """Shows the units' hours and all work outside them, but for gaps that would dwarf the work."""
    calendar, work = plant.calendar, list(activities(plan))
    hours = {plant.availability.own_hours(unit) for unit in plant.units}
    some_open = reduce(or_, (each.seconds for each in hours), ClockSet())
    periods = [period for activity in work for period in _beyond_hours(plant, activity)]
    for start, end in _busy_stretches(beginning(plan), work):
        first, last = calendar.start_clock(start), calendar.end_clock(end, start)
        found = _few(some_open, first, last)
        periods += [(first, last)] if found is None else found
    first = calendar.start_clock(0)
    return Axis(calendar, _joined(sorted(periods) or [(first, first + 1)], LONGEST_BREAK))


def _beyond_hours(plant: Plant, activity: Activity) -> list[Period]:
    """When it advances, if that may be outside its unit's hours."""
    step, unit = activity.step, plant.units.get(activity.step.unit)
    is_reported = step.actual_start is not None or step.actual_end is not None
    if unit and not (unit.unattended or is_reported or step.start == step.end):
        return []
    start, end = activity.clocks(plant.calendar)
    stops = _few(ClockSet.always() - activity.hours(plant).seconds, start, end) or []
    # A pause in which a reported time lies was worked as overtime.
    edges = [edge for stop in stops if start < stop[0] and stop[1] < end for edge in stop]
    return list(zip([start, *edges[1::2]], [*edges[::2], max(end, start + 1)], strict=True))


def _busy_stretches(first: int, work: list[Activity]) -> Iterator[Period]:
    spans = sorted([(first, first), *((each.work.start, each.release) for each in work)])
    busy = sum(end - start for start, end in _joined(spans, 0))
    return _joined(spans, max(busy, DAY))


def _few(seconds: ClockSet, start: int, end: int) -> list[Period] | None:
    periods = list(islice(seconds.periods(start, end), MOST_PERIODS + 1))
    return periods if len(periods) <= MOST_PERIODS else None


def _joined(spans: list[Period], longest_gap: int) -> Iterator[Period]:
    (start, end), *rest = spans
    for next_start, next_end in rest:
        if next_start - end > longest_gap:
            yield start, end
            start = next_start
        end = max(end, next_end)
    yield start, end
