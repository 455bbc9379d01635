"""Giving names to the crews of a timed plan."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan, Setup, Step
from hfsdsl.search.rostering.roster import Roster, Work, times_of

ATTEMPTS = 6

Place = tuple[int, int, bool]  # a batch, a step, and whether its setup is meant


def name_crews(problem: Problem, plan: Plan) -> Plan | None:
    """The plan with names in all places of its new crews; None if no valid naming was found.

    Names that the plan has already are the starting point, and may change for the balance.
    """
    work = dict(_work_in(problem, plan))
    if not work:
        return plan
    for attempt in range(ATTEMPTS):
        roster = Roster(problem, sorted(work.values(), key=times_of), Random(attempt))
        if roster.staff(keep_names=attempt == 0) and roster.balance():
            return tuple(_named(batch, number, work) for number, batch in enumerate(plan))
    return None


def _work_in(problem: Problem, plan: Plan) -> Iterator[tuple[Place, Work]]:
    plant = problem.plant
    given = {batch.name: len(batch.steps) for batch in problem.under_way}
    comes = {name: problem.operator_from(name) for name in plant.operators}
    limited = {pool for shift in plant.calendar.shifts for pool in shift.staffed}

    def able(pool: str, start: int, end: int) -> frozenset[str]:
        worked_shifts = plant.calendar.shifts_run_in(start, end) if pool in limited else ()
        shifts = [worked.shift for worked in worked_shifts]
        return frozenset(
            name
            for name in plant.pools[pool].members
            if comes[name] <= start
            and not (
                (until := plant.operators[name].available_until) and until.is_missed(start, end)
            )
            and not (shifts and not all(shift.has(pool, name) for shift in shifts))
        )

    for number, batch in enumerate(plan):
        order = plant.order_named.get(batch.order)
        for index in range(given.get(batch.name, 0), len(batch.steps)):
            step = batch.steps[index]
            unit = plant.units[step.unit]
            for part, crew in ((step, unit.crew), (step.setup, unit.setup_crew)):
                if part and crew and part.crew and part.start >= problem.now:
                    counts = order and part is step and plant.pools[crew.pool].balanced
                    tally = (crew.pool, order.block) if order and counts else None
                    who = able(crew.pool, part.start, part.end)
                    work = Work(part.start, part.end, part.crew, who, tally)
                    yield (number, index, part is not step), work


def _named(batch: Batch, number: int, work: dict[Place, Work]) -> Batch:
    steps: list[Step] = []
    for index, step in enumerate(batch.steps):
        own, before = work.get((number, index, False)), work.get((number, index, True))
        setup = Setup(before.start, before.end, tuple(before.crew)) if before else step.setup
        steps.append(replace(step, crew=tuple(own.crew) if own else step.crew, setup=setup))
    return replace(batch, steps=tuple(steps))
