"""Looks for a load that cannot fit, or a few orders that have no plan by themselves."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import inf

from hfsdsl.algebra.linear import ZERO
from hfsdsl.algebra.model import Origin
from hfsdsl.budget import Budget, Overtime, Share
from hfsdsl.models.bounds.term_floors import level_floor, term_floor
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.route_relaxation import relaxation
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.portfolio.infeasible_subsets.parts import (
    GROUP_SIZES,
    deadline_of,
    is_small,
    loosened,
    part_of,
    subsets,
    urgent_groups,
)
from hfsdsl.planning.portfolio.lexicographic import LexicographicSolve
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import TooLarge
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Term
from hfsdsl.plant.ir import PLANNING_RULES, Feature
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.search.construction import first_plan

SUPPORTED = PLANNING_RULES
DEADLINES_TRIED = 12
FIRST_PLAN_SECONDS = 0.03


def is_refuted(run: Run, problem: Problem, budget: Budget) -> bool:
    """Whether some part of a problem is proven to have no plan.

    False says nothing. The orders of a part that has no plan become the run's `suspects`.
    """
    if not problem.plant.features <= SUPPORTED:
        return False
    with suppress(Overtime):
        part = next(_without_plan(run, problem, budget), None)
        if part is not None:
            run.suspects = {lot.order.name for lot in part}
            return True
    return False


def is_refuted_by_suspects(run: Run, problem: Problem, budget: Budget) -> bool:
    """A quick try with the orders that had no plan before, or else those with pins or deadlines."""
    features = problem.plant.features
    has_suspects = run.suspects or features & {Feature.PINS, Feature.DEADLINES}
    if not (has_suspects and features <= SUPPORTED and problem.batch_count > GROUP_SIZES[-1]):
        return False
    loose = loosened(problem)
    known = [lot for lot in loose.lots if lot.order.name in run.suspects]
    with suppress(Overtime):
        if any(_loads_exceed(*limit, budget) for limit in _deadlines(part_of(loose, known))):
            return True
        for lots in filter(is_small, [known] if known else urgent_groups(loose)):
            if _has_no_plan(run, loose, lots, budget):
                run.suspects = {lot.order.name for lot in lots}
                return True
    return False


def _without_plan(run: Run, problem: Problem, budget: Budget) -> Iterator[Sequence[Lot]]:
    loose = loosened(problem)
    limits = [*_limits(problem), *_deadlines(loose)]
    for preprocessed, excess in limits:
        if _loads_exceed(preprocessed, excess, budget):
            yield preprocessed.problem.lots
    for preprocessed, excess in limits:
        if _routes_exceed(run, preprocessed, excess, budget.share(Share.REFUTE_BY_ROUTES)):
            yield preprocessed.problem.lots
    for lots in subsets(loose):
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
        due = tuple(lot for lot in loose.lots if deadline_of(lot) <= deadline)
        yield Preprocessed(part_of(loose, due)), _past(MAKESPAN, deadline)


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
            return answer.is_infeasible
    return False


def _has_no_plan(run: Run, loose: Problem, lots: Sequence[Lot], budget: Budget) -> bool:
    budget.pulse()
    budget, part = budget.share(Share.REFUTE_BY_GROUP), part_of(loose, lots)
    deadline = budget.within(FIRST_PLAN_SECONDS).deadline
    if first_plan(part, seed=0, deadline=deadline, stop=budget.stop, any_will_do=True) is not None:
        return False
    compact = replace(run, options=replace(run.options, formulation="compact"))
    subproblem = Subproblem(compact, Incumbent(part, gap=inf), Preprocessed(part))
    with suppress(TooLarge):
        LexicographicSolve(subproblem).solve(budget, 1)
    return subproblem.incumbent.is_infeasible
