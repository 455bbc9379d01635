"""Lower bounds from paths and loads. They need no solver, and take time linear in the plant."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, inf

from hfsdsl.models.grid import Grid
from hfsdsl.models.reach import Lot, Node, Reach
from hfsdsl.models.unit_loads import queueing_tardiness, unit_loads
from hfsdsl.plant import measure
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan


def settled(problem: Problem, term: Term) -> Plan:
    """The work whose part in a term is known before planning."""
    if term.is_timed or term.kind is Kind.COUNT:
        # The latest step of a batch under way may still hold its unit.
        return problem.done + tuple(replace(b, steps=b.steps[:-1]) for b in problem.under_way)
    return problem.done + problem.under_way


def level_floor(level: Expression, floors: Mapping[Term, Fraction]) -> Fraction | None:
    if any(weight < 0 for weight, _ in level.terms):
        return None
    return sum((weight * floors[term] for weight, term in level.terms), level.constant)


def term_floor(term: Term, problem: Problem, lots: Sequence[Lot], grid: Grid) -> Fraction:
    """No plan has a smaller value of this term."""
    known = measure.term_value(term, problem.plant, settled(problem, term))
    match term.kind:
        case Kind.MAX:
            seconds = max([0, *_latest_event_floors(term, problem, lots)])
            return max(known, Fraction(grid.up(seconds) * grid.tick, MINUTE))
        case Kind.SUM:
            kept = (lot.begun.steps[-1].start for lot in lots if lot.begun)
            before_start = sum(min(start, 0) for start in kept)
            return known + Fraction(_sum_floor(term, lots) + before_start, MINUTE)
        case Kind.COUNT:
            return known + sum(lot.fewest for lot, _ in _sure_matches(term, lots))
        case Kind.TARDINESS:
            return max(known, Fraction(_tardiness_floor(lots), MINUTE))
        case Kind.LABOUR:
            steps = ((lot, choices) for lot in lots for choices in lot.sure_steps())
            return known + Fraction(sum(lot.fewest * _labour(c) for lot, c in steps), MINUTE)
        case Kind.BATCHES:
            return known + sum(need.fewest for need in problem.needs)
        case Kind.SURPLUS:
            return known + sum(map(_surplus_floor, lots))
        case Kind.SETUPS:
            return known
        case Kind.MIN:
            return min(known, Fraction(0))


def least_labour(reach: Reach, node: Node) -> int:
    size, formula = reach.network.size, node.unit.time[reach.product]
    masses = (size.low, size.high) if size else (None,)
    crews = node.unit.crew_sizes
    return max(min(crew * formula.seconds(kg, crew) for crew in crews for kg in masses), 0)


def _labour(choices: Sequence[tuple[Reach, Node]]) -> int:
    return min(least_labour(reach, node) for reach, node in choices)


def _sure_matches(
    term: Term, lots: Sequence[Lot]
) -> Iterator[tuple[Lot, list[tuple[Reach, Node]]]]:
    for lot in lots:
        for choices in lot.sure_steps():
            if all(term.matches(node.unit.name, lot.product) for _, node in choices):
                yield lot, choices


def _sum_floor(term: Term, lots: Sequence[Lot]) -> int:
    """In each stage, the larger of free paths and of the shortest steps queueing first."""
    by_stage: dict[str, list[list[Node]]] = defaultdict(list)
    for lot, choices in _sure_matches(term, lots):
        by_stage[choices[0][1].stage.name] += [[node for _, node in choices]] * lot.fewest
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


def _path_floor(term: Term, lot: Lot) -> float:
    return max(
        (
            min(node.head + reach.leads(term)[node.unit.name] for reach, node in choices)
            for choices in lot.sure_steps()
        ),
        default=-inf,
    )


def _tardiness_floor(lots: Sequence[Lot]) -> Fraction:
    late: dict[str, Fraction] = defaultdict(Fraction)
    for lot in lots:
        if lot.order and lot.order.due:
            end = max([0, _path_floor(MAKESPAN, lot), *unit_loads(MAKESPAN, [lot])])
            if end:
                weighted = lot.order.weight * (ceil(end) - lot.order.due.seconds)
                late[lot.order.name] = max(late[lot.order.name], weighted)
    return max(sum(late.values(), Fraction(0)), queueing_tardiness(lots))


def _surplus_floor(lot: Lot) -> Fraction:
    if lot.need is None or lot.need.kg is None:
        return Fraction(0)
    smallest = min(reach.network.size.low for reach in lot.reaches if reach.network.size)
    return max(lot.fewest * smallest - lot.need.kg, Fraction(0))


def _latest_event_floors(term: Term, problem: Problem, lots: Sequence[Lot]) -> Iterator[float]:
    yield from (_path_floor(term, lot) for lot in lots)
    yield from unit_loads(term, lots, problem)
    yield from _pool_loads(term, problem, lots)


def _pool_loads(term: Term, problem: Problem, lots: Sequence[Lot]) -> Iterator[float]:
    labour: dict[str, int] = defaultdict(int)
    heads, tails = defaultdict(list), defaultdict(list)
    for lot in lots:
        for choices in lot.sure_steps():
            pools = {node.unit.crew.pool if node.unit.crew else None for _, node in choices}
            tail = min(reach.leads(term)[node.unit.name] - node.shortest for reach, node in choices)
            if len(pools) == 1 and (pool := pools.pop()) and tail >= 0:
                labour[pool] += lot.fewest * _labour(choices)
                heads[pool].append(min(node.head for _, node in choices))
                tails[pool].append(tail)
    for pool, seconds in labour.items():
        if size := len(problem.plant.pools[pool].members):
            yield min(heads[pool]) + seconds / size + min(tails[pool])
