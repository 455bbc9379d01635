"""Exact times for a draft: the earliest that its routes, crews and sequences allow.

Every rule only ever pushes work later, so pushing until nothing moves finds the earliest times.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush
from itertools import pairwise
from typing import NamedTuple

from hfsdsl.plant.ir import Crew, Hold, Limit, Window
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step
from hfsdsl.plant.unit_sequence import unit_sequence

# A draft whose rules push each other in a circle is given up after this many pushes for each step.
PUSHES = 300


@dataclass(eq=False)
class _Work:
    """A step or a setup."""

    drafted: tuple[int, int]
    start: int
    length: int
    crew: tuple[str, ...]
    rule: Crew | None
    is_kept: bool = False
    down: tuple[Window, ...] = ()
    within_shift: bool = False
    # The unit is taken up until this work starts, or ends; None for its own end.
    held_until: "tuple[_Work, bool] | None" = None
    after: "list[tuple[_Work, bool]]" = field(default_factory=list)  # its start, or its end
    least_wait: "tuple[_Work, Limit] | None" = None  # since the batch's previous step
    most_wait: "tuple[_Work, Limit] | None" = None  # before its next one
    setup: "_Work | Setup | None" = None

    def at(self, end: bool) -> int:
        return self.start + self.length * end

    @property
    def freed_by(self) -> "tuple[_Work, bool]":
        return self.held_until or (self, True)

    @property
    def release(self) -> int:
        work, end = self.freed_by
        return work.at(end)

    def outlasts(self, limit: Limit) -> bool:
        """Whether the unit is still taken up after a closing time."""
        return limit.is_missed(self.freed_by[0].start, self.release)

    @property
    def causes(self) -> "list[_Work]":
        links = (*self.after, self.held_until if self.down else None, self.most_wait)
        return [link[0] for link in links if link]


class _Visit(NamedTuple):
    product: str
    step: Step
    release: int  # as drafted
    work: _Work


def timed(problem: Problem, draft: Plan, *, keep_starts: bool = False) -> Plan | None:
    """None if no times fit. Places in a crew that have no name hold nobody up.

    With `keep_starts`, no step is brought forward; setups always are.
    """
    timing = _Timing(problem, keep_starts)
    routes = [timing.route(batch) for batch in draft]
    timing.link_units()
    timing.link_operators()
    if not timing.settle():
        return None
    return tuple(map(_batch, draft, routes))


class _Timing:
    def __init__(self, problem: Problem, keep_starts: bool) -> None:
        self.problem, self.plant, self.keep_starts = problem, problem.plant, keep_starts
        self.calendar = problem.plant.calendar
        self.kept = {batch.name: len(batch.steps) for batch in problem.under_way}
        self.works: list[_Work] = []
        self.on_unit: dict[str, list[_Visit]] = defaultdict(list)
        self.rostered = {pool for shift in self.calendar.shifts for pool in shift.staffed}

    def route(self, batch: Batch) -> list[_Work]:
        """The steps that may move, after the latest one that may not."""
        kept = self.kept.get(batch.name, 0)
        steps = batch.steps[max(kept - 1, 0) :]
        route = [self._step(batch, step, bool(kept) and not n) for n, step in enumerate(steps)]
        for step, (work, following) in zip(steps, pairwise(route), strict=False):
            stage = self.plant.stages[self.plant.stage_index[step.stage]]
            following.after.append((work, True))
            if stage.hold is not Hold.NONE:
                work.held_until = following, stage.hold is Hold.UNTIL_NEXT_ENDS
            if least := stage.wait_at_least.get(batch.product):
                following.least_wait = work, least
            if most := stage.wait_at_most.get(batch.product):
                work.most_wait = following, most
        for step, work in zip(steps, route, strict=True):
            if work.held_until or not work.is_kept:
                self.on_unit[step.unit].append(_Visit(batch.product, step, step.release, work))
        return route

    def _step(self, batch: Batch, step: Step, is_kept: bool) -> _Work:
        drafted = step.start, step.end
        if is_kept:
            return _Work(drafted, step.start, step.end - step.start, (), None, is_kept=True)
        unit, order = self.plant.units[step.unit], self.plant.order_named.get(batch.order)
        earliest = order.earliest if order and batch.name not in self.kept else 0
        start = max(earliest, step.start * self.keep_starts, self.problem.now)
        length = unit.time[batch.product].seconds(batch.amount, len(step.crew))
        within_shift = bool(self.plant.stage_of(step.unit).within_shift)
        self.works.append(
            _Work(drafted, start, length, step.crew, unit.crew, False, unit.down, within_shift)
        )
        return self.works[-1]

    def link_units(self) -> None:
        for name, visits in self.on_unit.items():
            unit, state = self.plant.units[name], self.problem.unit_state(name)
            held, previous = state.last, None
            for product, step, _, work in unit_sequence(unit.setups, held, visits):
                free, length = state.free, unit.setups.between(held, product)
                if previous is None and not work.is_kept:
                    free, length = self.problem.opening(name, product)
                    if state.prepared and state.prepared[0] == product:
                        work.setup = state.prepared[1]
                if not work.is_kept:
                    first = self._setup(step, work, length) if length else work
                    first.start = max(first.start, free)
                    first.after += [previous.freed_by] if previous else []
                held, previous = product, work

    def _setup(self, step: Step, work: _Work, length: int) -> _Work:
        unit = self.plant.units[step.unit]
        size = unit.setup_crew.most if unit.setup_crew else 0
        drafted = step.setup
        if drafted is None or len(drafted.crew) != size:
            drafted = Setup(step.start - length, step.start, (UNNAMED,) * size)
        times = drafted.start, drafted.end
        setup = work.setup = _Work(times, 0, length, drafted.crew, unit.setup_crew, down=unit.down)
        work.after.append((setup, True))
        self.works.append(setup)
        return setup

    def link_operators(self) -> None:
        self.works.sort(key=lambda work: work.drafted)
        latest: dict[str, _Work] = {}
        for work in self.works:
            for name in filter(None, work.crew):
                if name in latest:
                    work.after.append((latest[name], True))
                else:
                    work.start = max(work.start, self.problem.operator_from(name))
                latest[name] = work

    def settle(self) -> bool:
        effects = defaultdict(set)
        for place, work in enumerate(self.works):
            for cause in work.causes:
                effects[cause].add(place)
        queue = list(range(len(self.works)))
        queued = set(queue)
        for _ in range(PUSHES * len(queue) + 1):
            if not queue:
                return True
            place = heappop(queue)
            queued.remove(place)
            work = self.works[place]
            if (start := max(self._floors(work))) > work.start:
                work.start = start
                for other in (effects[work] | {place}) - queued:
                    queued.add(other)
                    heappush(queue, other)
        return False

    def _floors(self, work: _Work) -> Iterator[int]:
        calendar, start, end = self.calendar, work.start, work.at(True)
        yield start
        yield from (other.at(at_end) for other, at_end in work.after)
        yield from (w.end for w in work.down if start < w.end and work.outlasts(w.closing))
        if work.least_wait:
            other, limit = work.least_wait
            yield calendar.working(calendar.end_clock(other.at(True), other.start) + limit.seconds)
        if work.most_wait:
            other, limit = work.most_wait
            soonest = calendar.start_clock(other.start) - limit.seconds
            last_second = min(work.length, 1)
            yield calendar.working(soonest - last_second) + last_second - work.length
        if work.within_shift:
            yield from (
                worked.end for worked in calendar.worked_shifts(start, start) if end > worked.end
            )
        if work.rule and work.rule.pool in self.rostered:
            for worked in calendar.shifts_run_in(start, end):
                if any(not worked.shift.has(work.rule.pool, n) for n in work.crew if n):
                    yield worked.end


def _batch(draft: Batch, route: list[_Work]) -> Batch:
    over = len(draft.steps) - len(route)
    return replace(draft, steps=(*draft.steps[:over], *map(_step, draft.steps[over:], route)))


def _step(draft: Step, work: _Work) -> Step:
    if work.is_kept:
        return replace(draft, release=work.release) if work.held_until else draft
    setup = work.setup
    if isinstance(setup, _Work):
        setup = Setup(setup.start, setup.at(True), setup.crew)
    return Step(draft.stage, draft.unit, work.start, work.at(True), work.release, work.crew, setup)
