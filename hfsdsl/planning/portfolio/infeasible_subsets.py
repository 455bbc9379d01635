"""Proves a large problem infeasible by a part of it: a load that cannot fit, or a few orders.

A plan for the whole, less some batches, is a plan for the part, provided that the part drops the
rules to which other batches could be a help.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise, product
from math import inf

from hfsdsl.algebra.linear import ZERO
from hfsdsl.algebra.model import Origin
from hfsdsl.budget import Budget, Overtime, Share
from hfsdsl.models.bounds.load_bound import level_floor, term_floor
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.route_relaxation import relaxation
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.portfolio.lexicographic import LexicographicSolve
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import TooLarge
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.ir import PLANNING_RULES, Feature, Order, Pin, Setups, Unit
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.search.construction import first_plan
from hfsdsl.solvers.interface import Stop

SUPPORTED = PLANNING_RULES
DEADLINES_TRIED = 12
GROUP_SIZES = (1, 6, 12)  # in batches; an order is never split
MOST_BATCHES = 40
FIRST_PLAN_SECONDS = 0.03
MOST_PRODUCTS_COMPARED = 40


def is_refuted(run: Run, problem: Problem, budget: Budget) -> bool:
    """False says nothing. The orders of a part that has no plan become the run's `suspects`."""
    with suppress(Overtime):
        part = next(_without_plan(run, problem, budget), None)
        if part is not None:
            run.suspects = {lot.order.name for lot in part}
            return True
    return False


def is_refuted_by_suspects(run: Run, problem: Problem, budget: Budget) -> bool:
    """A quick try with the orders that had no plan before, or else those with pins or deadlines."""
    has_limits = problem.plant.features & {Feature.PINS, Feature.DEADLINES}
    if not (run.suspects or has_limits) or problem.batch_count <= GROUP_SIZES[2]:
        return False
    loose = _loosened(problem)
    known = [lot for lot in loose.lots if lot.order.name in run.suspects]
    with suppress(Overtime):
        for lots in filter(_is_small, [known] if known else _urgent_groups(loose)):
            if _has_no_plan(run, loose, lots, budget):
                run.suspects = {lot.order.name for lot in lots}
                return True
    return False


def _without_plan(run: Run, problem: Problem, budget: Budget) -> Iterator[Sequence[Lot]]:
    loose = _loosened(problem)
    wholes = (each for each in (problem, loose) if each.plant.features <= SUPPORTED)
    limits = [*_limits(whole), *_deadlines(loose)] if (whole := next(wholes, None)) else []
    for preprocessed, excess in limits:
        if _loads_exceed(preprocessed, excess, budget):
            yield preprocessed.problem.lots
    for preprocessed, excess in limits:
        if _routes_exceed(run, preprocessed, excess, budget.share(Share.REFUTE_BY_ROUTES)):
            yield preprocessed.problem.lots
    for lots in _subsets(loose):
        if len(lots) < len(problem.lots) and _has_no_plan(run, loose, lots, budget):
            yield lots


def _limits(problem: Problem) -> Iterator[tuple[Preprocessed, Expression]]:
    """Expressions that no plan has above zero: requirements, and the closing of whole stages."""
    plant, whole = problem.plant, Preprocessed(problem)
    for expression in (requirement.expression for requirement in plant.requirements):
        if all(weight > 0 and term.kind is not Kind.MIN for weight, term in expression.terms):
            yield whole, expression
    ahead = Preprocessed(replace(problem, done=(), earlier=problem.earlier + problem.done))
    for stage in plant.stages if not problem.under_way else ():
        limits = [plant.units[name].available_until for name in stage.units]
        if limits and all(limits):
            closes = max(0, *(limit.seconds for limit in limits if limit))
            yield ahead, _past(Term(Kind.MAX, "release", frozenset(stage.units)), closes)


def _deadlines(loose: Problem) -> Iterator[tuple[Preprocessed, Expression]]:
    """The same for some deadlines, each with the orders that must be ready by then."""
    deadlines = sorted({n.order.deadline.seconds for n in loose.lots if n.order.deadline})
    for deadline in deadlines[:: -(len(deadlines) // DEADLINES_TRIED + 1)]:
        due = tuple(lot for lot in loose.lots if _deadline(lot) <= deadline)
        yield Preprocessed(_part(loose, due)), _past(MAKESPAN, deadline)


def _past(term: Term, seconds: int) -> Expression:
    return Expression(((Fraction(1), term),), -Fraction(seconds, MINUTE))


def _floors(preprocessed: Preprocessed, excess: Expression) -> dict[Term, Fraction]:
    return {
        t: term_floor(t, preprocessed.problem, preprocessed.groups, preprocessed.grid)
        for _, t in excess.terms
    }


def _loads_exceed(preprocessed: Preprocessed, excess: Expression, budget: Budget) -> bool:
    budget.pulse()
    return (level_floor(excess, _floors(preprocessed, excess)) or 0) > 0


def _routes_exceed(
    run: Run, preprocessed: Preprocessed, excess: Expression, budget: Budget
) -> bool:
    with suppress(Overtime, TooLarge):
        budget.pulse()
        if relaxed := relaxation(preprocessed, excess, _floors(preprocessed, excess)):
            model, goal = relaxed
            model.add(goal.at_most(Fraction(0)), Origin("limit"))
            trial = run.runner.lowered(replace(model, objective=ZERO), budget)
            answer = run.runner.solve(trial, budget)
            return answer.stop is Stop.FINISHED and answer.values is None
    return False


def _deadline(lot: Lot) -> float:
    return lot.order.deadline.seconds if lot.order.deadline else inf


def _pins(problem: Problem) -> dict[str, list[Pin]]:
    """By the name of their lot."""
    found = defaultdict(list)
    for pin in problem.plant.pins:
        found[problem.lot_names.get(pin.order, pin.order)].append(pin)
    return found


def _by_urgency(problem: Problem) -> list[Lot]:
    pins = _pins(problem)

    def urgency(lot: Lot) -> tuple[float, int]:
        times = (pin.at for pin in pins.get(lot.order.name, ()) if pin.at is not None)
        return min([_deadline(lot), *times]), lot.order.earliest

    return sorted(problem.lots, key=urgency)


def _is_small(lots: Sequence[Lot]) -> bool:
    return 0 < sum(lot.most for lot in lots) <= MOST_BATCHES


def _urgent_groups(problem: Problem) -> Iterator[Sequence[Lot]]:
    """Each two that are pinned in turn, all pinned ones, and then also a few with deadlines."""
    pins, ordered = _pins(problem), _by_urgency(problem)
    pinned = [lot for lot in ordered if lot.order.name in pins]
    yield from pairwise(pinned) if len(pinned) > 2 else ()
    yield pinned
    urgent = [lot for lot in ordered if lot.order.name in pins or lot.order.deadline]
    if len(pinned) < len(urgent) and 2 * sum(lot.most for lot in urgent) <= problem.batch_count:
        yield urgent


def _subsets(problem: Problem) -> Iterator[Sequence[Lot]]:
    """Single orders, then runs of orders that are due at about the same time."""
    ordered, pins = _by_urgency(problem), _pins(problem)

    def likeness(lot: Lot) -> object:
        if lot.shares or lot.order.after or lot.order.name in pins:
            return lot.order.name
        return lot.order.product, lot.amount, lot.most, lot.order.earliest, _deadline(lot)

    seen = set()
    for size in GROUP_SIZES:
        subsets = defaultdict(list)
        batches = 0
        for lot in ordered:
            subsets[batches // size].append(lot)
            batches += lot.most
        for subset in filter(_is_small, subsets.values()):
            if (key := tuple(map(likeness, subset))) not in seen:
                seen.add(key)
                yield subset


def _part(loose: Problem, lots: Sequence[Lot]) -> Problem:
    """Just these lots, with the pins and the `after` clauses among their orders."""
    orders = [order for lot in lots for order in [o for o, _ in lot.shares] or [lot.order]]
    names = {order.name for order in orders}

    def within(order: Order) -> Order:
        return replace(order, after=tuple(each for each in order.after if each.order in names))

    pins = tuple(pin for pin in loose.plant.pins if pin.order in names)
    plant = replace(loose.plant, orders=tuple(map(within, orders)), pins=pins)
    kept = (
        replace(lot, order=within(lot.order), shares=tuple((within(o), a) for o, a in lot.shares))
        for lot in lots
    )
    return replace(loose, plant=plant, lots=tuple(kept))


def _has_no_plan(run: Run, loose: Problem, lots: Sequence[Lot], budget: Budget) -> bool:
    budget.pulse()
    budget, part = budget.share(Share.REFUTE_BY_GROUP), _part(loose, lots)
    if (
        first_plan(
            part, seed=0, deadline=budget.within(FIRST_PLAN_SECONDS).deadline, stop=budget.stop
        )
        is not None
    ):
        return False
    compact = replace(run, options=replace(run.options, formulation="compact"))
    subproblem = Subproblem(compact, Incumbent(part, gap=inf), Preprocessed(part))
    with suppress(TooLarge):
        LexicographicSolve(subproblem).solve(budget, 1)
    return subproblem.incumbent.is_infeasible


def _loosened(problem: Problem) -> Problem:
    """Without intermediates, room, balance, requirements, or a setup that a detour avoids."""
    plant = problem.plant
    begun = {name for batch in problem.done + problem.under_way for name in batch.orders}
    lots = tuple(lot for lot in problem.lots if not plant.is_for_stock(lot.order.name))
    materials = set(plant.materials)
    bought = {
        product: tuple(line for line in recipe if line.item in materials)
        for product, recipe in plant.recipes.items()
    }
    products = {lot.order.product for lot in problem.lots}
    units = {
        name: unit
        if not problem.under_way and _setups_are_direct(problem, unit, products)
        else replace(unit, setups=Setups(), cleaning=())
        for name, unit in plant.units.items()
    }
    loose = replace(
        plant,
        units=units,
        pools={name: replace(pool, balanced=None) for name, pool in plant.pools.items()},
        objective=(Expression.of(MAKESPAN),),
        requirements=(),
        pins=tuple(pin for pin in plant.pins if pin.order not in begun),
        stages=tuple(replace(stage, hold_until_drawn=None) for stage in plant.stages),
        recipes={product: lines for product, lines in bought.items() if lines},
        stock={item: replace(s, room=None) for item, s in plant.stock.items() if item in materials},
    )
    states = {name: replace(state, prepared=None) for name, state in problem.unit_states.items()}
    return Problem(loose, lots, (), (), problem.now, states, problem.operators_free)


def _setups_are_direct(problem: Problem, unit: Unit, ordered: set[str]) -> bool:
    products, state = ordered & unit.time.keys(), problem.unit_state(unit.name)
    is_placed = unit.down or unit.weekly_down or unit.setup_crew or state.prepared
    is_ruled = unit.cleaning or unit.setups.forbidden_cells or unit.setups.forbidden_repeats
    if is_placed or is_ruled or len(products) > MOST_PRODUCTS_COMPARED:
        return False
    setup = unit.setups.between
    return all(
        setup(source, to) <= setup(source, via) + setup(via, to)
        for source, via, to in product(products | {state.last}, products, products)
    )
