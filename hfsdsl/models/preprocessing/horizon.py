"""How far into the future a model must look, so that it loses no optimal plan."""

from collections.abc import Iterator, Sequence
from datetime import datetime, time
from fractions import Fraction
from math import ceil

from hfsdsl.models.preprocessing.grid import earliest_is_best
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.plant.calendar import DAY
from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import BASIC_RULES, Plant
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Problem

SUPPORTED = BASIC_RULES


def follows_calendar(plant: Plant) -> bool:
    """Whether it matters where in the week a step falls."""
    shifts = plant.calendar.shifts
    rules = (s.within_shift or s.wait_at_least or s.wait_at_most for s in plant.stages)
    return bool(shifts) and (any(rules) or any(shift.staffed for shift in shifts))


def horizon(
    problem: Problem, groups: Sequence[BatchGroup], calendar_until: int | None = None
) -> int:
    """A time by which some optimal plan ends, if there is a plan at all.

    After the last obstacle, idle time can be cut out of a plan until its work runs end to end or,
    under calendar rules, until each gap is shorter than the calendar's period. With
    `calendar_until`, the answer is for the easier plant that has no such rules from then on.
    """
    plant = problem.plant
    work = _serial_work(problem, groups)
    ready = _all_ready(problem)
    obstacles = [(window.start, window.end) for u in plant.units.values() for window in u.down]
    if follows_calendar(plant) and calendar_until is None:
        work += 2 * sum(group.most * len(group.stages) for group in groups) * period(plant)
        obstacles += _closures(plant)
    elif follows_calendar(plant) and calendar_until is not None:
        ready = max(ready, calendar_until + max(s.length for s in plant.calendar.shifts))
    if not earliest_is_best(plant):
        return _with_room_for_delay(problem, groups, max([ready, *_last_moments(plant)]) + work)
    for start, end in sorted(obstacles):
        if start <= ready + work:
            ready = max(ready, end)
    return ready + work


def first_guess(problem: Problem, groups: Sequence[BatchGroup]) -> int:
    """A time by which most plants can finish, calendar rules and all."""
    return _all_ready(problem) + _serial_work(problem, groups) + period(problem.plant)


def period(plant: Plant) -> int:
    is_daily = all(len(shift.weekdays) == 7 for shift in plant.calendar.shifts)
    return plant.calendar.week // 7 if is_daily else plant.calendar.week


def _serial_work(problem: Problem, groups: Sequence[BatchGroup]) -> int:
    work = 0
    for group in groups:
        for choices in group.stages.values():
            wait = choices[0][1].stage.wait_at_least.get(group.product)
            longest = max(node.longest + node.unit.setups.longest for _, node in choices)
            work += group.most * (longest + (wait.seconds if wait else 0))
    return work


def _all_ready(problem: Problem) -> int:
    states = [problem.unit_state(name) for name in problem.plant.units]
    known = problem.under_way + problem.done + problem.previous
    return max(
        *(state.free for state in states),
        *(state.prepared[1].end for state in states if state.prepared),
        *map(problem.operator_from, problem.plant.operators),
        *(lot.order.earliest for lot in problem.lots),
        *(step.end for batch in known for step in batch.steps),
        0,
    )


def _closures(plant: Plant) -> Iterator[tuple[int, int]]:
    for first, _ in plant.calendar.closed:
        at = plant.calendar.working_at(datetime.combine(first, time()))
        yield at, at + DAY


def _last_moments(plant: Plant) -> Iterator[int]:
    """Limits that a plan may want to push a step up against."""
    limits = (
        *(unit.available_until for unit in plant.units.values()),
        *(operator.available_until for operator in plant.operators.values()),
        *(limit for order in plant.orders for limit in (order.due, order.deadline)),
    )
    yield from (limit.seconds for limit in limits if limit)
    yield from (window.end for unit in plant.units.values() for window in unit.down)
    if follows_calendar(plant):
        yield from (end for _, end in _closures(plant))


def _with_room_for_delay(problem: Problem, groups: Sequence[BatchGroup], seconds: int) -> int:
    """Each requirement may put a step off by its constant, and by a multiple of other times."""
    steps = sum(group.most * len(group.stages) for group in groups)
    steps += sum(len(batch.steps) for batch in problem.done + problem.under_way)
    room = Fraction(seconds, MINUTE)
    for requirement in problem.plant.requirements:
        terms, constant = requirement.expression.terms, requirement.expression.constant
        for sign in (1, -1) if requirement.is_equality else (1,):
            pulls = [-sign * w for w, term in terms if sign * w < 0 and term.is_timed]
            push = sum(
                sign * weight * (1 if term.kind is Kind.MAX else steps)
                for weight, term in terms
                if sign * weight > 0
            )
            if pulls:
                pull = min(pulls)
                room = (max(Fraction(push), pull) * room + max(sign * constant, Fraction(0))) / pull
    return ceil(room * MINUTE)
