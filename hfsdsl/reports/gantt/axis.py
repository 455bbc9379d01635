"""Where a moment lies on a chart. Breaks are drawn to scale; nights and idle days fold away."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from hfsdsl.plant.calendar import DAY, Calendar
from hfsdsl.plant.schedule import Plan
from hfsdsl.reports.analysis.facts import activities, beginning

LONGEST_BREAK = 2 * 3600  # a longer pause is folded away
MOST_PAUSES = 2000  # more could not be told apart, so the axis is plain clock time

Stretch = tuple[int, int]


@dataclass(frozen=True)
class Segment:
    """Clock time that is drawn without a fold, after `offset` seconds of other segments."""

    start: int
    end: int
    offset: int


class Axis:
    """Lays stretches of working time side by side. Places are shares of the chart's width."""

    def __init__(self, calendar: Calendar, stretches: list[Stretch]) -> None:
        self.calendar = calendar
        self.start, self.end = stretches[0][0], stretches[-1][1]
        self.segments: list[Segment] = []
        self.breaks: list[Stretch] = []  # in clock time
        self.length = 0
        for start, end in stretches:
            self._add(start, max(end, start + 1))

    def place(self, clock: int) -> float:
        index = bisect_right(self.segments, clock, key=lambda segment: segment.start)
        segment = self.segments[max(index - 1, 0)]
        within = min(max(clock, segment.start), segment.end) - segment.start
        return (segment.offset + within) / self.length

    def extent(self, start: int, end: int, clocks: Stretch | None = None) -> tuple[float, float]:
        """The left edge and the width of some work or, if they are given, of two clock times."""
        calendar = self.calendar
        left, right = map(
            self.place, clocks or (calendar.start_clock(start), calendar.end_clock(end))
        )
        return left, max(right - left, 0.0)

    def shows(self, start: int, end: int) -> bool:
        if start == end:
            return self.start <= start <= self.end
        return start < self.end and end > self.start

    def _add(self, start: int, end: int) -> None:
        calendar = self.calendar
        pauses = list(islice(calendar.pauses(start, end - 1), MOST_PAUSES + 1))
        opens = calendar.start_clock(start)
        for time, length in pauses if len(pauses) <= MOST_PAUSES else ():
            resumes = calendar.start_clock(time)
            if length <= LONGEST_BREAK:
                self.breaks.append((resumes - length, resumes))
            else:
                self._append(opens, resumes - length)
                opens = resumes
        self._append(opens, calendar.start_clock(end - 1) + 1)

    def _append(self, start: int, end: int) -> None:
        self.segments.append(Segment(start, end, self.length))
        self.length += end - start


def plan_axis(calendar: Calendar, plan: Plan) -> Axis:
    return Axis(calendar, busy_stretches(plan))


def busy_stretches(plan: Plan) -> list[Stretch]:
    """From the plan's beginning to its end, but for gaps that would dwarf the work."""
    first = beginning(plan)
    spans = sorted(
        [
            (first, first),
            *((activity.work.start, activity.release) for activity in activities(plan)),
        ]
    )
    busy = sum(end - start for start, end in _joined(spans, 0))
    stretches = list(_joined(spans, max(busy, DAY)))
    return [(start, end) for start, end in stretches if start < end] or stretches


def _joined(spans: Iterable[Stretch], longest_gap: int) -> Iterator[Stretch]:
    (start, end), *rest = spans
    for next_start, next_end in rest:
        if next_start - end > longest_gap:
            yield start, end
            start = next_start
        end = max(end, next_end)
    yield start, end
