"""How far into the future a model must look, so that it loses no optimal plan."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil

from hfsdsl.models.preprocessing.calendar_cycle import (
    follows_calendar,
    interruptions,
    last_exception,
    period,
)
from hfsdsl.models.preprocessing.grid import earliest_is_best
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node
from hfsdsl.plant.calendar import DAY, Hours
from hfsdsl.plant.expressions import Kind
from hfsdsl.plant.ir import PLANNING_RULES, Feature, Plant, Stock
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Problem

SUPPORTED = PLANNING_RULES
_CLOCK_CHANGE = 3600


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
    for group in groups:
        if group.is_for_stock and (seconds := _spoiling(plant, group.product)):
            work += group.most * (seconds + period(plant) * follows_calendar(plant))
    ready = _all_ready(problem)
    obstacles = [(window.start, window.end) for u in plant.units.values() for window in u.down]
    if follows_calendar(plant) and calendar_until is None:
        work += _standstill(problem, groups)
        ready = max(ready, last_exception(plant))
        obstacles += interruptions(plant)
    elif follows_calendar(plant) and calendar_until is not None:
        # A shift or a forbidden window that begins in the short calendar may end after it.
        ready = max(ready, calendar_until + DAY + _CLOCK_CHANGE, _latest_head(groups))
    if not earliest_is_best(plant):
        ready = max([ready, *_last_moments(plant)])
    for start, end in sorted(obstacles):
        if start <= ready + work:
            ready = max(ready, end)
    last = ready + work
    return last if earliest_is_best(plant) else _with_room_for_delay(problem, groups, last)


def first_guess(problem: Problem, groups: Sequence[BatchGroup]) -> int:
    """A time by which most plants can finish, calendar rules and all."""
    ready = max(_all_ready(problem), _latest_head(groups))
    return ready + _serial_work(problem, groups) + period(problem.plant)


def _serial_work(problem: Problem, groups: Sequence[BatchGroup]) -> int:
    return sum(
        group.most * max(_setup(node) + _step(node) for _, node in choices)
        for group in groups
        for choices in group.stages.values()
    )


def _setup(node: Node) -> int:
    return max([node.unit.setups.longest, *(cleaning.seconds for cleaning in node.unit.cleaning)])


def _step(node: Node) -> int:
    """All that a step can put between the work before it and the work after it."""
    lags = (node.link.least, *node.unit.takes.values())
    parts = sum(min(crew.seconds, node.longest) for crew in node.unit.crews)
    return node.longest + parts + max((lag.seconds for lag in lags if lag), default=0)


def _standstill(problem: Problem, groups: Sequence[BatchGroup]) -> int:
    """The longest that all work can stand still, or wait for its place in the calendar."""
    cycle, week = period(problem.plant), problem.plant.calendar.week

    def idle(hours: Hours, length: int) -> int:
        if hours.is_whole or not hours.seconds.week:
            return cycle
        return cycle * (1 + ceil(length * week / (hours.seconds.week * cycle)))

    return sum(
        group.most
        * max(idle(n.hours.setup, _setup(n)) + idle(n.hours.runs, n.longest) for _, n in choices)
        for group in groups
        for choices in group.stages.values()
    )


def _latest_head(groups: Sequence[BatchGroup]) -> int:
    """Heads know the whole calendar, so they may lie past what a short one would ask for."""
    networks = [each for group in groups for each in group.timed_networks]
    networks = [each for each in networks if not each.is_linear or each.depends_on_others]
    return max((node.head for each in networks for node in each.nodes.values()), default=0)


def _all_ready(problem: Problem) -> int:
    states = [problem.unit_state(name) for name in problem.plant.units]
    known = problem.under_way + problem.done + problem.previous + problem.earlier
    return max(
        *(state.free for state in states),
        *(state.prepared[1].end for state in states if state.prepared),
        *map(problem.operator_from, problem.plant.operators),
        *(lot.order.earliest for lot in problem.lots),
        *(order.earliest for lot in problem.lots for order, _ in lot.shares),
        *_stock_changes(problem),
        *(duty.end for duty in problem.booked),
        *(pin.at or 0 for pin in problem.plant.pins),
        *(step.end for batch in known for step in batch.steps),
        0,
    )


def _stock_changes(problem: Problem) -> Iterator[int]:
    """When given supplies enter, and when those that may be in the way are too old."""
    plant = problem.plant
    for item, opening in problem.opening_stock.items() if plant.recipes else ():
        last = (supply.enters + _spoiling(plant, item) for supply in opening.supplies)
        yield from map(plant.calendar.working, last)


def _spoiling(plant: Plant, item: str) -> int:
    """How long a plan may have to wait for a supply to grow too old."""
    rules = plant.stock.get(item, Stock())
    is_in_the_way = rules.room or Feature.HOLDS_UNTIL_DRAWN in plant.features
    return rules.keeps.seconds + 1 if rules.keeps and is_in_the_way else 0


def _last_moments(plant: Plant) -> Iterator[int]:
    """Limits that a plan may want to push a step up against."""
    limits = (
        *(unit.available_until for unit in plant.units.values()),
        *(operator.available_until for operator in plant.operators.values()),
        *(limit for order in plant.orders for limit in (order.due, order.deadline)),
    )
    yield from (limit.seconds for limit in limits if limit)
    yield from (window.end for unit in plant.units.values() for window in unit.down)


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
