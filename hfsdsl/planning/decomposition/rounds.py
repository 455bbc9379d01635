"""One round: from a problem to its best plan, and to what is proven about it."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from math import inf
from time import monotonic

from hfsdsl.budget import Budget
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.infeasibility.prechecks.sharing import has_too_few_to_share
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.portfolio.lower_bounds import bound_by_loads
from hfsdsl.planning.portfolio.model_size import is_tiny
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.portfolio.threads import work_on
from hfsdsl.planning.runtime.run import Run
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan, Round, Status, StoppedBy
from hfsdsl.search.construction import first_plan

TINY_FIRST_PLAN_SECONDS = 0.03  # the back end is quicker than any repair


@dataclass(frozen=True)
class Outcome:
    """What one round came to: its plan, its figures, and why it ended."""

    plan: Plan | None  # without the problem's `done`
    record: Round
    stopped_by: StoppedBy


def plan_round(
    run: Run, problem: Problem, budget: Budget, seeds: Iterable[Plan] = (), day: date | None = None
) -> Outcome:
    """Plans one problem with all the methods, within a budget.

    `seeds` are plans to start from; they need not be valid.
    """
    started = monotonic()
    incumbent = run.incumbent = Incumbent(problem, run.options.gap)
    subproblem = Subproblem(run, incumbent, Preprocessed(problem))
    for seed in seeds:
        incumbent.offer(seed)
    if not problem.batch_count:
        _settle_empty(incumbent)
    elif has_too_few_to_share(problem) or not all(
        timed_network.network.firsts
        for group in subproblem.preprocessed.groups
        for timed_network in group.timed_networks
    ):
        incumbent.declare_infeasible()
    elif not (incumbent.gap == inf and incumbent.is_settled):
        _first_plan(subproblem, budget)
        bound_by_loads(subproblem)
        if not budget.is_over and not (incumbent.gap == inf and incumbent.is_settled):
            work_on(subproblem, budget)
    levels, score = incumbent.levels, incumbent.score or ()
    bounds = (None,) * levels if incumbent.is_infeasible else tuple(incumbent.bounds[:levels])
    seconds = monotonic() - started
    record = Round(day, _status(incumbent), score[:levels], bounds, *subproblem.size, seconds)
    return Outcome(incumbent.best(), record, _stopped_by(run, incumbent, budget))


def _settle_empty(incumbent: Incumbent) -> None:
    incumbent.offer(())
    incumbent.declare_infeasible()
    for place, value in enumerate(incumbent.score or ()):
        incumbent.raise_bound(place, value)


def _first_plan(subproblem: Subproblem, budget: Budget) -> None:
    run = subproblem.run
    limit = run.grace if subproblem.incumbent.best() is None else budget
    if is_tiny(subproblem) and not budget.is_over:
        limit = limit.within(TINY_FIRST_PLAN_SECONDS)
    with run.surviving("the first plan"):
        plan = first_plan(
            subproblem.problem,
            seed=run.options.seed,
            deadline=limit.deadline,
            stop=limit.stop,
            any_will_do=run.options.gap == inf,
        )
        if plan is not None:
            subproblem.incumbent.offer(plan)


def _status(incumbent: Incumbent) -> Status:
    if incumbent.best() is None:
        return Status.INFEASIBLE if incumbent.is_infeasible else Status.UNKNOWN
    return Status.OPTIMAL if incumbent.is_optimal else Status.FEASIBLE


def _stopped_by(run: Run, incumbent: Incumbent, budget: Budget) -> StoppedBy:
    if incumbent.is_optimal or incumbent.is_infeasible:
        return StoppedBy.PROOF
    if incumbent.is_good_enough:
        return StoppedBy.GAP
    if run.interrupt.is_set():
        return StoppedBy.INTERRUPT
    return StoppedBy.ERROR if run.failure and not budget.is_over else StoppedBy.TIME_LIMIT
