"""The last tie-breaks, which make a plan sensible to work from and cost its objective nothing."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from hfsdsl.budget import Budget
from hfsdsl.planning.finishing.portions import without_traces
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.plant.ir import Feature, Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.search.rostering.crews import steady_crews
from hfsdsl.timetabling.earliest import timed
from hfsdsl.timetabling.latest import with_least_waiting

SECONDS_FOR_A_STEP = 0.0002  # in one pass

Tidying = Callable[[Problem, Plan], Plan | None]


def finishing_seconds(problem: Problem) -> float:
    """About how long `finished` takes."""
    return len(_passes(problem.plant)) * _pass_seconds(problem)


def finished(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    """The plan with less waiting, fewer moves of people, and each setup as early as it can be.

    It is for the whole demand: done day by day, putting work off would hold up the next day's.
    """
    incumbent = Incumbent(problem)
    score, last_seconds = problem.score(plan), _pass_seconds(problem)
    for tidy in _passes(problem.plant):
        if budget.is_over or budget.seconds < last_seconds:  # a pass cannot be cut short
            break
        started, tidied = monotonic(), tidy(problem, plan)
        is_new = tidied is not None and tidied != plan and problem.score(tidied) <= score
        if tidied and is_new and not incumbent.faults(tidied):
            plan = tidied
        last_seconds = monotonic() - started
    return plan


def _passes(plant: Plant) -> list[Tidying]:
    waiting: list[Tidying] = [with_least_waiting] * (len(plant.stages) > 1)
    # Other crews may leave room to put work off further.
    passes = [*waiting, steady_crews, *waiting] if plant.operators else waiting
    if any(unit.setups.longest or unit.cleaning for unit in plant.units.values()):
        passes.append(partial(timed, keep_starts=True))
    if Feature.SHARED_BATCHES in plant.features:
        passes.append(without_traces)
    return passes


def _pass_seconds(problem: Problem) -> float:
    return SECONDS_FOR_A_STEP * problem.batch_count * len(problem.plant.stages)
