"""Proves a large problem infeasible by a part of it: a load that cannot fit, or a few orders.

A plan for the whole, less some batches, is a plan for the part, provided that the part drops the
rules to which other batches could be a help.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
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
from hfsdsl.plant.ir import SCHEDULING_RULES, Setups, Unit
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.search.construction import first_plan
from hfsdsl.solvers.interface import Stop

SUPPORTED = SCHEDULING_RULES
DEADLINES_TRIED = 12
GROUP_SIZES = (1, 6, 12)  # in batches; an order is never split
MOST_BATCHES = 40
FIRST_PLAN_SECONDS = 0.03
MOST_PRODUCTS_COMPARED = 40


def is_refuted(run: Run, problem: Problem, budget: Budget) -> bool:
    """False says nothing."""
    if not problem.plant.features <= SUPPORTED:
        return False
    loose = _loosened(problem)
    with suppress(Overtime):
        limits = [*_limits(problem), *_deadlines(loose)]
        return (
            any(_loads_exceed(preprocessed, excess, budget) for preprocessed, excess in limits)
            or any(
                _routes_exceed(run, preprocessed, excess, budget.share(Share.REFUTE_BY_ROUTES))
                for preprocessed, excess in limits
            )
            or any(
                _has_no_plan(run, replace(loose, lots=tuple(subset)), budget)
                for subset in _subsets(loose.lots)
            )
        )
    return False


def _limits(problem: Problem) -> Iterator[tuple[Preprocessed, Expression]]:
    """Expressions that no plan has above zero: requirements, and the closing of whole stages."""
    plant, whole = problem.plant, Preprocessed(problem)
    for expression in (requirement.expression for requirement in plant.requirements):
        if all(weight > 0 and term.kind is not Kind.MIN for weight, term in expression.terms):
            yield whole, expression
    ahead = Preprocessed(replace(problem, done=()))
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
        yield Preprocessed(replace(loose, lots=due)), _past(MAKESPAN, deadline)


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


def _subsets(lots: Sequence[Lot]) -> Iterator[Sequence[Lot]]:
    """Single orders, then runs of orders that are due at about the same time."""
    ordered = sorted(lots, key=lambda lot: (_deadline(lot), lot.order.earliest))
    seen = set()
    for size in GROUP_SIZES:
        subsets = defaultdict(list)
        batches = 0
        for lot in ordered:
            subsets[batches // size].append(lot)
            batches += lot.most
        for subset in subsets.values():
            key = tuple(
                (n.order.product, n.amount, n.most, n.order.earliest, _deadline(n)) for n in subset
            )
            is_small = len(subset) < len(lots) and sum(n.most for n in subset) <= MOST_BATCHES
            if is_small and key not in seen:
                seen.add(key)
                yield subset


def _has_no_plan(run: Run, part: Problem, budget: Budget) -> bool:
    budget.pulse()
    budget = budget.share(Share.REFUTE_BY_GROUP)
    part = replace(part, plant=replace(part.plant, orders=tuple(n.order for n in part.lots)))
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
    """Just the lots: with no balance, requirement or pin, nor a setup that a detour avoids."""
    plant = problem.plant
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
        pins=(),
    )
    states = {name: replace(state, prepared=None) for name, state in problem.unit_states.items()}
    return Problem(loose, problem.lots, (), (), problem.now, states, problem.operators_free)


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
