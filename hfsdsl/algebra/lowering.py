"""Turns the constraints that a back end does not take natively into linear rows."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from hfsdsl.algebra.linear import ONE, ZERO, Comparison, Linear, total
from hfsdsl.algebra.model import (
    Cumulative,
    Implication,
    Interval,
    Model,
    NoOverlap,
    Origin,
    Path,
    Row,
)


def lower(
    model: Model, native: frozenset[type] = frozenset(), pulse: Callable[[], None] = lambda: None
) -> Model:
    """The same model in rows and `native` constraints. Its variables keep their places.

    `pulse` is called often, so that the caller can give up by raising an exception.
    """
    lowered = replace(
        model, variables=list(model.variables), constraints=[], start=dict(model.start)
    )
    lowering = _Lowering(lowered, Implication in native, pulse)
    for constraint in model.constraints:
        pulse()
        match constraint:
            case Row():
                lowered.add(constraint.comparison, constraint.origin)
            case Implication():
                lowering.imply(constraint.conditions, constraint.comparison, constraint.origin)
            case _ if type(constraint) in native:
                lowered.constraints.append(constraint)
            case Path():
                lowering.path(constraint)
            case NoOverlap(implied=False):
                lowering.collect_meetings(constraint)
            case Cumulative(implied=False):
                lowering.cumulative(constraint)
    lowering.separate_meetings()
    return lowered


@dataclass(frozen=True, slots=True)
class _Meeting:
    """Two intervals in one NoOverlap. Each pair of fields is for the first, then the second."""

    present: tuple[Linear, Linear]
    gap_after: tuple[int, int]
    may_lead: tuple[bool, bool]
    origin: Origin


class _Lowering:
    """Adds to a model the rows and binaries that stand for its richer constraints."""

    def __init__(self, model: Model, keep_implications: bool, pulse: Callable[[], None]) -> None:
        self.model = model
        self.keep_implications = keep_implications
        self.pulse = pulse
        self.meetings: dict[tuple[Interval, Interval, bool], list[_Meeting]] = defaultdict(list)
        self.precedences: dict[tuple[Interval, Interval], Linear] = {}

    def imply(self, conditions: Sequence[Linear], comparison: Comparison, origin: Origin) -> None:
        ranges = [self.model.bounds(condition) for condition in conditions]
        if any(most <= 0 for _, most in ranges):
            return
        open_ones = [c for c, (least, _) in zip(conditions, ranges, strict=True) if least < 1]
        if self.keep_implications or not open_ones:
            self.model.add(comparison, origin, when=open_ones)
            return
        body = Linear(comparison.terms)
        least, most = self.model.bounds(body)
        unmet = total(1 - condition for condition in open_ones)
        low, high = comparison.low, comparison.high
        if (low is not None and low > most) or (high is not None and high < least):
            self.model.add(unmet >= 1, origin)
            return
        if low is not None and low > least:
            self.model.add(body + (low - least) * unmet >= low, origin)
        if high is not None and high < most:
            self.model.add(body - (most - high) * unmet <= high, origin)

    def collect_meetings(self, constraint: NoOverlap) -> None:
        gaps, ordered = constraint.gaps, constraint.ordered
        tasks = [t for t in enumerate(constraint.tasks) if self.model.bounds(t[1].present)[1] > 0]
        for (i, one), (j, other) in combinations(tasks, 2):
            self.pulse()
            if (other.interval, one.interval, bool(gaps)) in self.meetings:
                i, one, j, other = j, other, i, one
            self.meetings[one.interval, other.interval, bool(gaps)].append(
                _Meeting(
                    (one.present, other.present),
                    (gaps.get((i, j), 0), gaps.get((j, i), 0)),
                    ((j, i) not in ordered, (i, j) not in ordered),
                    constraint.origin,
                )
            )

    def separate_meetings(self) -> None:
        for (one, other, _), meetings in self.meetings.items():
            self.pulse()
            if len(meetings) == 1:
                self._separate_once(one, other, meetings[0])
                continue
            # One binary for each direction serves all the places where the two can meet.
            leads = ZERO
            for side, (earlier, later) in enumerate(((one, other), (other, one))):
                if any(meeting.may_lead[side] for meeting in meetings):
                    gap = total(m.gap_after[side] * m.present[1 - side] for m in meetings)
                    leads += self._precedes(earlier, later, meetings[0].origin, gap)
            for meeting in meetings:
                self.model.add(total(meeting.present) - 1 <= leads, meeting.origin)

    def _separate_once(self, one: Interval, other: Interval, meeting: _Meeting) -> None:
        slack = other.start - one.end - meeting.gap_after[0]
        slack_reversed = one.start - other.end - meeting.gap_after[1]
        (least, most), (least_reversed, most_reversed) = map(
            self.model.bounds, (slack, slack_reversed)
        )
        if least >= 0 or least_reversed >= 0:
            return
        if most < 0 or not meeting.may_lead[0]:
            leads = ZERO
        elif most_reversed < 0 or not meeting.may_lead[1]:
            leads = ONE
        else:
            leads = self._order_binary(one, other, slack)
        self.imply((leads, *meeting.present), slack >= 0, meeting.origin)
        self.imply((1 - leads, *meeting.present), slack_reversed >= 0, meeting.origin)

    def _precedes(
        self, earlier: Interval, later: Interval, origin: Origin, gap: Linear = ZERO
    ) -> Linear:
        """A condition that is 1 only where one interval ends before the other starts."""
        is_plain = not gap.terms and not gap.constant
        if is_plain and (earlier, later) in self.precedences:
            return self.precedences[earlier, later]
        slack = later.start - earlier.end - gap
        least, most = self.model.bounds(slack)
        if least >= 0 or most < 0:
            return ONE if least >= 0 else ZERO
        condition = self._order_binary(earlier, later, slack)
        self.imply((condition,), slack >= 0, origin)
        if is_plain:
            self.precedences[earlier, later] = condition
        return condition

    def _order_binary(self, earlier: Interval, later: Interval, slack: Linear) -> Linear:
        binary = self.model.binary(f"{earlier.name} before {later.name}")
        if (at_start := self.model.value_at_start(slack)) is not None:
            self.model.suggest(binary, int(at_start >= 0))
        return binary

    def path(self, constraint: Path) -> None:
        model, origin = self.model, constraint.origin
        leaving, entering = defaultdict(list), defaultdict(list)
        for (tail, head), arc in constraint.arcs.items():
            leaving[tail].append(arc)
            entering[head].append(arc)
        model.add(total(leaving[None]) <= 1, origin)
        for node, present in enumerate(constraint.present):
            model.add(total(leaving[node]).equals(present), origin)
            model.add(total(entering[node]).equals(present), origin)
        if constraint.acyclic:
            return
        nodes = range(len(constraint.present))
        place = [model.integer(f"place {n} {origin.subject}", 0, len(nodes) - 1) for n in nodes]
        for (tail, head), arc in constraint.arcs.items():
            if tail is not None and head is not None:
                self.imply((arc,), place[head] >= place[tail] + 1, origin)

    def cumulative(self, constraint: Cumulative) -> None:
        """The capacity flows from a source through intervals that follow each other."""
        model, origin = self.model, constraint.origin
        intervals, demands = constraint.intervals, constraint.demands
        most = [min(model.bounds(demand)[1], constraint.capacity) for demand in demands]
        given: list[list[Linear]] = [[] for _ in intervals]
        taken: list[list[Linear]] = [[] for _ in intervals]
        for i, j in permutations(range(len(intervals)), 2):
            self.pulse()
            limit = min(most[i], most[j])
            precedes = self._precedes(intervals[i], intervals[j], origin) if limit else ZERO
            if model.bounds(precedes)[1]:
                name = f"{origin.subject} from {intervals[i].name} to {intervals[j].name}"
                flow = model.integer(name, 0, limit, integral=False)
                model.add(flow <= limit * precedes, origin)
                given[i].append(flow)
                taken[j].append(flow)
        for demand, out, into in zip(demands, given, taken, strict=True):
            model.add(total(out) <= demand, origin)
            model.add(total(into) <= demand, origin)
        fresh: Iterable[Linear] = (d - total(t) for d, t in zip(demands, taken, strict=True))
        model.add(total(fresh) <= constraint.capacity, origin)
