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

from hfsdsl.models.load_bound import level_floor, term_floor
from hfsdsl.models.outline import Outline
from hfsdsl.planning.budget import Budget, Overtime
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

DEADLINES_TRIED = 12
GROUP_SIZES = (1, 6, 12)  # in batches; an order is never split
MOST_BATCHES = 40
GROUP_SHARE = 0.3
FIRST_PLAN_SECONDS = 0.03
MOST_PRODUCTS_COMPARED = 40


def is_refuted(run: Run, problem: Problem, budget: Budget) -> bool:
    """False says nothing."""
    if _misses_a_limit(Outline(problem)):
        return True
    loose = _loosened(problem)
    with suppress(Overtime):
        return _misses_a_deadline(loose, budget) or any(
            _has_no_plan(run, replace(loose, needs=tuple(group)), budget)
            for group in _groups(loose.needs)
        )
    return False


def _floor(outline: Outline, term: Term) -> Fraction:
    return term_floor(term, outline.problem, outline.lots, outline.grid)


def _misses_a_limit(outline: Outline) -> bool:
    """Whether loads alone break a requirement, or outlast all units of a stage."""
    problem, plant = outline.problem, outline.problem.plant
    for expression in (requirement.expression for requirement in plant.requirements):
        if all(term.kind is not Kind.MIN for _, term in expression.terms):
            floors = {term: _floor(outline, term) for _, term in expression.terms}
            if (level_floor(expression, floors) or 0) > 0:
                return True
    ahead = Outline(replace(problem, done=())) if problem.done else outline
    for stage in plant.stages if not problem.under_way else ():
        limits = [plant.units[name].available_until for name in stage.units]
        if all(limits):
            closes = max(0, *(limit.seconds for limit in limits if limit))
            if _floor(ahead, Term(Kind.MAX, "release", frozenset(stage.units))) * MINUTE > closes:
                return True
    return False


def _misses_a_deadline(loose: Problem, budget: Budget) -> bool:
    deadlines = sorted({_deadline(need) for need in loose.needs} - {inf})
    stride = len(deadlines) // DEADLINES_TRIED + 1
    for deadline in deadlines[::-stride]:
        budget.pulse()
        due = tuple(need for need in loose.needs if _deadline(need) <= deadline)
        if _floor(Outline(replace(loose, needs=due)), MAKESPAN) * MINUTE > deadline:
            return True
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
    budget = budget.share(GROUP_SHARE)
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
