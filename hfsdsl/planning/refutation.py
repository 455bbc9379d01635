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
from hfsdsl.models.load_bound import level_floor, term_floor
from hfsdsl.models.outline import Outline
from hfsdsl.models.relaxation import relaxation
from hfsdsl.planning.engine import TooLarge
from hfsdsl.planning.exact import Exact
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.run import Run
from hfsdsl.planning.task import Task
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.ir import Setups, Unit
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Need, Problem
from hfsdsl.search.first import first_plan
from hfsdsl.solvers.interface import Stop

DEADLINES_TRIED = 12
GROUP_SIZES = (1, 6, 12)  # in batches; an order is never split
MOST_BATCHES = 40
FIRST_PLAN_SECONDS = 0.03
MOST_PRODUCTS_COMPARED = 40


def is_refuted(run: Run, problem: Problem, budget: Budget) -> bool:
    """False says nothing."""
    loose = _loosened(problem)
    with suppress(Overtime):
        limits = [*_limits(problem), *_deadlines(loose)]
        return (
            any(_loads_exceed(outline, excess, budget) for outline, excess in limits)
            or any(
                _routes_exceed(run, outline, excess, budget.share(Share.REFUTE_BY_ROUTES))
                for outline, excess in limits
            )
            or any(
                _has_no_plan(run, replace(loose, needs=tuple(group)), budget)
                for group in _groups(loose.needs)
            )
        )
    return False


def _limits(problem: Problem) -> Iterator[tuple[Outline, Expression]]:
    """Expressions that no plan has above zero: requirements, and the closing of whole stages."""
    plant, whole = problem.plant, Outline(problem)
    for expression in (requirement.expression for requirement in plant.requirements):
        if all(weight > 0 and term.kind is not Kind.MIN for weight, term in expression.terms):
            yield whole, expression
    ahead = Outline(replace(problem, done=()))
    for stage in plant.stages if not problem.under_way else ():
        limits = [plant.units[name].available_until for name in stage.units]
        if limits and all(limits):
            closes = max(0, *(limit.seconds for limit in limits if limit))
            yield ahead, _past(Term(Kind.MAX, "release", frozenset(stage.units)), closes)


def _deadlines(loose: Problem) -> Iterator[tuple[Outline, Expression]]:
    """The same for some deadlines, each with the orders that must be ready by then."""
    deadlines = sorted({n.order.deadline.seconds for n in loose.needs if n.order.deadline})
    for deadline in deadlines[:: -(len(deadlines) // DEADLINES_TRIED + 1)]:
        due = tuple(need for need in loose.needs if _deadline(need) <= deadline)
        yield Outline(replace(loose, needs=due)), _past(MAKESPAN, deadline)


def _past(term: Term, seconds: int) -> Expression:
    return Expression(((Fraction(1), term),), -Fraction(seconds, MINUTE))


def _floors(outline: Outline, excess: Expression) -> dict[Term, Fraction]:
    return {t: term_floor(t, outline.problem, outline.lots, outline.grid) for _, t in excess.terms}


def _loads_exceed(outline: Outline, excess: Expression, budget: Budget) -> bool:
    budget.pulse()
    return (level_floor(excess, _floors(outline, excess)) or 0) > 0


def _routes_exceed(run: Run, outline: Outline, excess: Expression, budget: Budget) -> bool:
    with suppress(Overtime, TooLarge):
        budget.pulse()
        if relaxed := relaxation(outline, excess, _floors(outline, excess)):
            model, goal = relaxed
            model.add(goal.at_most(Fraction(0)), Origin("limit"))
            trial = run.engine.lowered(replace(model, objective=ZERO), budget)
            answer = run.engine.solve(trial, budget)
            return answer.stop is Stop.FINISHED and answer.values is None
    return False


def _deadline(need: Need) -> float:
    return need.order.deadline.seconds if need.order.deadline else inf


def _groups(needs: Sequence[Need]) -> Iterator[Sequence[Need]]:
    """Single orders, then runs of orders that are due at about the same time."""
    ordered = sorted(needs, key=lambda need: (_deadline(need), need.order.earliest))
    seen = set()
    for size in GROUP_SIZES:
        groups = defaultdict(list)
        batches = 0
        for need in ordered:
            groups[batches // size].append(need)
            batches += need.most
        for group in groups.values():
            key = tuple(
                (n.order.product, n.kg, n.most, n.order.earliest, _deadline(n)) for n in group
            )
            is_small = len(group) < len(needs) and sum(n.most for n in group) <= MOST_BATCHES
            if is_small and key not in seen:
                seen.add(key)
                yield group


def _has_no_plan(run: Run, part: Problem, budget: Budget) -> bool:
    budget.pulse()
    budget = budget.share(Share.REFUTE_BY_GROUP)
    part = replace(part, plant=replace(part.plant, orders=tuple(n.order for n in part.needs)))
    if (
        first_plan(
            part, seed=0, deadline=budget.within(FIRST_PLAN_SECONDS).deadline, stop=budget.stop
        )
        is not None
    ):
        return False
    compact = replace(run, options=replace(run.options, formulation="compact"))
    task = Task(compact, Incumbent(part, gap=inf), Outline(part))
    with suppress(TooLarge):
        Exact(task).solve(budget, 1)
    return task.incumbent.is_infeasible


def _loosened(problem: Problem) -> Problem:
    """Just the needs: with no balance, no requirement, and no setup that a detour could avoid."""
    plant = problem.plant
    products = {need.order.product for need in problem.needs}
    units = {
        name: unit
        if not problem.under_way and _setups_are_direct(problem, unit, products)
        else replace(unit, setups=Setups())
        for name, unit in plant.units.items()
    }
    loose = replace(
        plant,
        units=units,
        pools={name: replace(pool, balanced=None) for name, pool in plant.pools.items()},
        objective=(Expression.of(MAKESPAN),),
        requirements=(),
    )
    states = {name: replace(state, prepared=None) for name, state in problem.unit_states.items()}
    return Problem(loose, problem.needs, (), (), problem.now, states, problem.operators_free)


def _setups_are_direct(problem: Problem, unit: Unit, ordered: set[str]) -> bool:
    products, state = ordered & unit.time.keys(), problem.unit_state(unit.name)
    if unit.down or unit.setup_crew or state.prepared or len(products) > MOST_PRODUCTS_COMPARED:
        return False
    setup = unit.setups.between
    return all(
        setup(source, to) <= setup(source, via) + setup(via, to)
        for source, via, to in product(products | {state.last}, products, products)
    )
