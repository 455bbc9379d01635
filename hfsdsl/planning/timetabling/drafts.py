"""From a back end's draft to plans with exact times and named crews."""

from collections.abc import Iterator
from dataclasses import replace

from hfsdsl.planning.timetabling.earliest_times import timed
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Step
from hfsdsl.search.rostering.crews import name_crews


def completions(problem: Problem, draft: Plan, *, try_later_starts: bool) -> Iterator[Plan]:
    """Plans with the draft's routes and sequences; the checker has yet to see them."""
    named = with_names(problem, draft)
    for keep_starts in (False, True) if try_later_starts else (False,):
        # Where nobody can be found for the drafted times, somebody may be for earlier ones.
        plan = timed(problem, draft if named is None else named, keep_starts=keep_starts)
        if plan is not None and (plan := with_names(problem, plan)) is not None:
            yield plan


def with_names(problem: Problem, plan: Plan) -> Plan | None:
    work = (part for batch in plan for step in batch.steps for part in (step, step.setup) if part)
    if any(UNNAMED in part.crew for part in work):
        return name_crews(problem, without_names(problem, plan))
    return plan


def without_names(problem: Problem, plan: Plan) -> Plan:
    """Work that began before a replan keeps its crew."""
    kept = {batch.name: len(batch.steps) for batch in problem.under_way}

    def unnamed(step: Step) -> Step:
        setup = step.setup
        if setup and setup.start >= problem.now:
            setup = replace(setup, crew=(UNNAMED,) * len(setup.crew))
        return replace(step, crew=(UNNAMED,) * len(step.crew), setup=setup)

    def batch_unnamed(batch: Batch) -> Batch:
        count = kept.get(batch.name, 0)
        return replace(batch, steps=(*batch.steps[:count], *map(unnamed, batch.steps[count:])))

    return tuple(map(batch_unnamed, plan))
