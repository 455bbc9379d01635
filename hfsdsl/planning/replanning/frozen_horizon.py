"""`--freeze`: the steps that were to start soon stay where they were, as pins."""

from collections import Counter
from dataclasses import replace
from itertools import groupby

from hfsdsl.budget import Budget
from hfsdsl.planning.replanning.warm_start import still_wanted
from hfsdsl.plant.ir import Limit, Pin
from hfsdsl.plant.problem import Problem
from hfsdsl.search.construction import first_plan
from hfsdsl.timetabling.earliest import FEW_MOVES, timed


def frozen_pins(problem: Problem, freeze: Limit) -> tuple[Pin, ...]:
    """A step that what happened holds up is pinned at its new start, if that is still so soon."""
    plant, calendar = problem.plant, problem.plant.calendar
    until = calendar.start_clock(problem.now) if freeze.pause_clock is None else freeze.pause_clock
    until += freeze.seconds
    room = Counter({lot.order.name: lot.fewest for lot in problem.lots})
    pinned = {pin.batch or pin.order for pin in plant.pins}
    begun = {batch.name: len(batch.steps) for batch in problem.under_way}
    old = []
    for batch in sorted(still_wanted(problem), key=lambda batch: batch.steps[0].start):
        lot = problem.lot_names.get(batch.order, batch.order)
        room[lot] -= batch.name not in begun
        is_soon = calendar.start_clock(batch.steps[0].start) <= until
        if batch.name in begun or (room[lot] >= 0 and is_soon):
            old.append(batch)
    # Where the old sequences no longer fit together, the latest batches give way.
    tries = (tuple(old[:count]) for count in range(len(old), 0, -1))
    fitting = (timed(problem, each, keep_starts=True, most_moves=FEW_MOVES) for each in tries)
    return tuple(
        Pin(batch.order, batch.name, {step.stage: frozenset({step.unit})}, step.start, freeze.span)
        for batch in next(filter(None, fitting), ())
        if pinned.isdisjoint((batch.name, *batch.orders))
        for step in batch.steps[begun.get(batch.name, 0) :]
        if calendar.start_clock(step.start) <= until
    )


def pins_that_fit(problem: Problem, pins: tuple[Pin, ...], budget: Budget) -> tuple[Pin, ...]:
    """Batch by batch, the earliest first: those with which a plan is still found at once."""
    kept: tuple[Pin, ...] = ()
    for _, own in groupby(pins, key=lambda pin: pin.batch):
        if budget.is_over:
            break
        more = (*kept, *own)
        pinned = replace(problem, plant=replace(problem.plant, pins=problem.plant.pins + more))
        deadline, stop = budget.deadline, budget.stop
        if first_plan(pinned, seed=0, deadline=deadline, stop=stop, any_will_do=True) is not None:
            kept = more
    return kept
