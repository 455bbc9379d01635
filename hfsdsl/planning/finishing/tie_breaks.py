"""The last tie-breaks, which make a plan sensible to work from and cost its objective nothing."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from hfsdsl.budget import Budget
from hfsdsl.planning.finishing.portions import without_traces
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.rostering.crews import steady_crews
from hfsdsl.timetabling.earliest import timed
from hfsdsl.timetabling.latest import with_least_waiting

SECONDS_FOR_A_STEP, MOST_PASSES = 0.001, 5

Tidying = Callable[[Problem, Plan], Plan | None]


def finishing_seconds(problem: Problem) -> float:
    """About how long `finished` takes."""
    return SECONDS_FOR_A_STEP * problem.batch_count * len(problem.plant.stages)


def finished(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    """The plan with less waiting, fewer moves of people, and each setup as early as it can be.

    It is for the whole demand: done day by day, putting work off would hold up the next day's.
    """
    incumbent = Incumbent(problem)
    has_setups = any(step.setup for batch in plan for step in batch.steps)
    has_waits = any(len(batch.steps) > 1 for batch in plan)
    waiting: list[Tidying] = [with_least_waiting] * has_waits
    # Other crews may leave room to put work off further.
    passes = [*waiting, steady_crews, *waiting] if problem.plant.operators else waiting
    passes += [partial(timed, keep_starts=True)] * has_setups
    passes += [without_traces] * any(batch.serves for batch in plan)
    score, last_seconds = problem.score(plan), finishing_seconds(problem) / MOST_PASSES
    for tidy in passes:
        if budget.is_over or budget.seconds < last_seconds:  # a pass cannot be cut short
            break
        started, tidied = monotonic(), tidy(problem, plan)
        is_new = tidied is not None and tidied != plan and problem.score(tidied) <= score
        if tidied and is_new and not incumbent.faults(tidied):
            plan = tidied
        last_seconds = monotonic() - started
    return plan
