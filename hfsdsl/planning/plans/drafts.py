"""From a back end's draft to plans with exact times and named crews."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.concepts.duties import STAFFING_DEPENDS_ON_TIMES, crew_size, staffed, vacancies
from hfsdsl.plant.ir import Crew, Feature
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step
from hfsdsl.search.rostering.crews import name_crews
from hfsdsl.timetabling.earliest import MOST_MOVES, timed

Work = TypeVar("Work", Step, Setup)

# Under these, a draft's sequences alone do not make its earliest times valid.
MAY_FAIL_WHEN_EARLIER = STAFFING_DEPENDS_ON_TIMES | {
    Feature.PINS,
    Feature.STORAGE_LIMITS,
    Feature.HOLDS_UNTIL_DRAWN,
}


def completions(
    problem: Problem, draft: Plan, *, try_later_starts: bool, most_moves: int = MOST_MOVES
) -> Iterator[Plan]:
    """Plans with the draft's routes and sequences; the checker has yet to see them."""
    named = with_names(problem, draft)
    try_later_starts |= not problem.plant.features.isdisjoint(MAY_FAIL_WHEN_EARLIER)
    for keep_starts in (False, True) if try_later_starts else (False,):
        # Where nobody can be found for the drafted times, somebody may be for earlier ones.
        chosen = draft if named is None else named
        plan = timed(problem, chosen, keep_starts=keep_starts, most_moves=most_moves)
        if plan is not None and (plan := with_names(problem, plan)) is not None:
            yield plan


def with_names(problem: Problem, plan: Plan) -> Plan | None:
    """The plan with a person in every place of its crews, or None if none can be found."""
    work = (part for batch in plan for step in batch.steps for part in (step, step.setup) if part)
    if any(UNNAMED in part.crew for part in work):
        return name_crews(problem, without_names(problem, plan))
    return plan


def without_names(problem: Problem, plan: Plan) -> Plan:
    """The plan with its crews unnamed. Work that began before a replan keeps its own."""
    kept = {batch.name: len(batch.steps) for batch in problem.under_way}

    def unnamed(step: Step) -> Step:
        setup, unit = step.setup, problem.plant.units[step.unit]
        hours = problem.plant.availability.on(step.unit)
        if setup and unit.setup_crew and setup.start >= problem.now:
            setup = _vacant(setup, [unit.setup_crew], unit.setup_crew.most, hours.setup)
        return _vacant(replace(step, setup=setup), unit.crews, crew_size(step), hours.runs)

    def batch_unnamed(batch: Batch) -> Batch:
        count = kept.get(batch.name, 0)
        return replace(batch, steps=(*batch.steps[:count], *map(unnamed, batch.steps[count:])))

    return tuple(map(batch_unnamed, plan))


def _vacant(work: Work, crews: Sequence[Crew], size: int, hours: Hours) -> Work:
    places = vacancies(crews, size, hours, work.start, work.end)
    crew, duties = staffed(places, work.start, work.end)
    return replace(work, crew=crew, duties=duties)
