"""The least value of each term and level, from paths and loads. It needs no solver."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import ceil, inf

from hfsdsl.models.bounds.crew_loads import least_labour, pool_loads
from hfsdsl.models.bounds.flow_lines import flow_time_floor, no_wait_floor
from hfsdsl.models.bounds.surplus import least_added_surplus
from hfsdsl.models.bounds.unit_loads import least_setup_time, queueing_tardiness, unit_loads
from hfsdsl.models.preprocessing.grid import Grid
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node, TimedNetwork
from hfsdsl.plant import measure
from hfsdsl.plant.concepts.stock import with_releases_settled
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.ir import PLANNING_RULES
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.schedule import Plan

SUPPORTED = PLANNING_RULES


def settled(problem: Problem, term: Term) -> Plan:
    """The work whose part in a term is known before planning."""
    if term.is_timed or term.kind is Kind.COUNT:
        # The latest step of a batch under way may still hold its unit.
        done = with_releases_settled(problem.plant, problem.done, problem.under_way, problem.now)
        return done + tuple(replace(b, steps=b.steps[:-1]) for b in problem.under_way)
    return problem.done + problem.under_way


def sum_so_far(problem: Problem, term: Term) -> Fraction:
    """The least that work which has begun adds to a `sum` term."""
    return measure.term_value(term, problem.plant, settled(problem, term)) + _before_start(problem)


def _before_start(problem: Problem) -> Fraction:
    return Fraction(sum(min(batch.steps[-1].start, 0) for batch in problem.under_way), MINUTE)


def level_floor(level: Expression, floors: Mapping[Term, Fraction]) -> Fraction | None:
    """A lower bound on a level from those on its terms; None if one has a negative weight."""
    if any(weight < 0 for weight, _ in level.terms):
        return None
    return sum((weight * floors[term] for weight, term in level.terms), level.constant)


def term_floor(term: Term, problem: Problem, groups: Sequence[BatchGroup], grid: Grid) -> Fraction:
    """A lower bound on a term: no plan has a smaller value."""
    known = measure.term_value(term, problem.plant, settled(problem, term))
    if not problem.plant.features <= SUPPORTED:
        return min(known, Fraction(0)) + _before_start(problem) * (
            term.kind in (Kind.SUM, Kind.MIN)
        )
    match term.kind:
        case Kind.MAX:
            seconds = max([0, *_latest_event_floors(term, problem, groups)])
            return max(known, Fraction(grid.up(seconds) * grid.tick, MINUTE))
        case Kind.SUM:
            seconds = max(_sum_floor(term, groups), flow_time_floor(term, groups))
            return sum_so_far(problem, term) + Fraction(seconds, MINUTE)
        case Kind.COUNT:
            return known + sum(group.fewest for group, _ in _sure_matches(term, groups))
        case Kind.TARDINESS:
            return max(known, Fraction(_tardiness_floor(problem, groups), MINUTE))
        case Kind.LABOUR:
            steps = ((group, choices) for group in groups for choices in group.sure_steps())
            return known + Fraction(sum(group.fewest * _labour(c) for group, c in steps), MINUTE)
        case Kind.BATCHES:
            return known + sum(lot.fewest for lot in problem.lots)
        case Kind.SURPLUS:
            return known + least_added_surplus(problem, groups)
        case Kind.SETUPS:
            return known + Fraction(least_setup_time(problem, groups), MINUTE)
        case Kind.WAITING:
            return known
        case Kind.EARLINESS:
            return Fraction(0)
        case Kind.MIN:
            return min(known, Fraction(0))


def _labour(choices: Sequence[tuple[TimedNetwork, Node]]) -> Fraction:
    return min(least_labour(timed_network, node) for timed_network, node in choices)


def _sure_matches(
    term: Term, groups: Sequence[BatchGroup]
) -> Iterator[tuple[BatchGroup, list[tuple[TimedNetwork, Node]]]]:
    for group in groups:
        for choices in group.sure_steps():
            if all(term.matches(node.unit.name, group.product) for _, node in choices):
                yield group, choices


def _sum_floor(term: Term, groups: Sequence[BatchGroup]) -> int:
    """In each stage, the larger of free paths and of the shortest steps queueing first."""
    by_stage: dict[str, list[list[Node]]] = defaultdict(list)
    for group, choices in _sure_matches(term, groups):
        by_stage[choices[0][1].stage.name] += [[node for _, node in choices]] * group.fewest
    floor = 0
    for steps in by_stage.values():
        units = len({node.unit.name for nodes in steps for node in nodes})
        stays = sorted((min(node.stay for node in nodes) for nodes in steps), reverse=True)
        opens = min(node.head for nodes in steps for node in nodes)
        queueing = sum(place // units * stay for place, stay in enumerate(stays))
        own = sum(opens + min(node.until(term.event) for node in nodes) for nodes in steps)
        paths = sum(min(node.head + node.until(term.event) for node in nodes) for nodes in steps)
        floor += max(paths, queueing + own)
    return floor


def _path_floor(term: Term, group: BatchGroup) -> float:
    return max(
        (
            min(timed_network.earliest_via(term, node) for timed_network, node in choices)
            for choices in group.sure_steps()
        ),
        default=-inf,
    )


def _tardiness_floor(problem: Problem, groups: Sequence[BatchGroup]) -> Fraction:
    late: dict[str, Fraction] = defaultdict(Fraction)
    for group in groups:
        if group.order and group.order.due and (end := _end_floor(group)):
            weighted = group.order.weight * (end - group.order.due.seconds)
            late[group.order.name] = max(late[group.order.name], weighted)
    shared = sum(_shared_tardiness(problem, g, g.lot) for g in groups if g.lot and g.lot.shares)
    alone = sum(each for name, each in late.items() if name not in problem.lot_names)
    return max(
        Fraction(alone + shared), sum(late.values(), Fraction(0)), queueing_tardiness(groups)
    )


def _end_floor(group: BatchGroup) -> int:
    return ceil(max([0, _path_floor(MAKESPAN, group), *unit_loads(MAKESPAN, [group])]))


def _shared_tardiness(problem: Problem, group: BatchGroup, lot: Lot) -> Fraction:
    """Each order waits for batches enough; at best, the smallest end first and are due first."""
    largest = max(way.network.size.high for way in group.timed_networks if way.network.size)
    good = largest * problem.plant.yield_of(group.product)
    end_of = cache(lambda count: _end_floor(replace(group, lot=replace(lot, fewest=count))))

    def late(amount: Fraction, due: int) -> int:
        return max(end - due, 0) if (end := end_of(ceil(amount / good))) else 0

    dated = [(o.weight, amount, o.due.seconds) for o, amount in lot.shares if o.due]
    if not dated:
        return Fraction(0)
    weights, amounts, dues = map(sorted, zip(*dated, strict=True))
    queued = weights[0] * sum(map(late, accumulate(amounts), dues))
    return Fraction(max(queued, sum(weight * late(amount, due) for weight, amount, due in dated)))


def _latest_event_floors(
    term: Term, problem: Problem, groups: Sequence[BatchGroup]
) -> Iterator[float]:
    yield from (_path_floor(term, group) for group in groups)
    yield from unit_loads(term, groups, problem)
    yield from pool_loads(term, problem, groups)
    yield no_wait_floor(term, problem, groups)
