"""Model II's rules for pins, which fix units or a start."""

from collections.abc import Mapping

from hfsdsl.algebra.linear import ONE, Linear, total
from hfsdsl.algebra.model import Origin
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.variables import Job
from hfsdsl.plant.ir import Pin

Choice = Mapping[Job, Linear]  # a condition for each job


def pins(context: ModelContext) -> None:
    """Holds the jobs that a pin speaks of to its units and its start."""
    for pin in context.plant.pins:
        origin = because("pin", pin.batch or pin.order, pin.span)
        serving = dict(context.serving(pin.order))
        pinned = _named(context, pin.batch, serving, origin) if pin.batch else serving
        for job, when in pinned.items():
            _pin_units(context, pin, job, when, origin)
        if pin.at is not None:
            first = pinned if pin.batch else _first(context, pin.order, serving, origin)
            for job, when in first.items():
                _pin_start(context, pin, job, when, origin)
    for job in context.jobs:
        names = total(choice.get(job, 0) for choice in context.batch_names.values())
        context.model.add(names <= 1, because("one name", job.name))


def _named(context: ModelContext, name: str, serving: Choice, origin: Origin) -> Choice:
    """Jobs are numbered as they start, so any new one may be the batch of this name."""
    problem = context.problem
    if any(batch.name == name for batch in problem.earlier + problem.done + problem.under_way):
        return {job: ONE for job in serving if job.group.begun and job.name == name}
    if name not in context.batch_names:
        new = {job: serves for job, serves in serving.items() if job.group.lot}
        context.batch_names[name] = _one_of(context, f"is {name}", new, origin)
    return context.batch_names[name]


def _first(context: ModelContext, order: str, serving: Choice, origin: Origin) -> Choice:
    """A batch of the order whose first step starts no later than any other's."""
    problem = context.problem
    begun = [b for b in problem.done + problem.under_way if order in b.orders and not b.is_scrapped]
    if begun:
        first = min(batch.steps[0].start for batch in begun)
        names = {batch.name for batch in begun if batch.steps[0].start == first}
        tied = {job: ONE for job in serving if job.group.begun and job.name in names}
        return _one_of(context, "is first", tied, origin) if len(tied) == len(names) else {}
    chosen = _one_of(context, f"is first of {order}", serving, origin)
    for job, is_first in chosen.items():
        for other, serves in serving.items():
            in_order = job.visits[0].start <= other.visits[0].start
            context.model.add(in_order, origin, when=[is_first, serves])
    return chosen


def _one_of(context: ModelContext, name: str, candidates: Choice, origin: Origin) -> Choice:
    chosen = {job: context.model.binary(f"{job.name} {name}") for job in candidates}
    for job, may_be in candidates.items():
        context.model.add(chosen[job] <= may_be, origin)
    context.model.add(total(chosen.values()).equals(int(bool(chosen))), origin)
    return chosen


def _pin_units(context: ModelContext, pin: Pin, job: Job, when: Linear, origin: Origin) -> None:
    for stage, units in pin.units.items():
        visits = [visit for visit in job.visits if visit.stage.name == stage]
        # A batch under way may be past the stage, or unable to reach it.
        if not job.group.begun or (visits and not visits[0].kept):
            on = (on for visit in visits for unit, on in visit.on.items() if unit in units)
            wanted = visits[0].present + when - 1 if job.group.begun else when
            context.model.add(total(on) >= wanted, origin)


def _pin_start(context: ModelContext, pin: Pin, job: Job, when: Linear, origin: Origin) -> None:
    assert pin.at is not None
    visit = next((visit for visit in job.visits if pin.stage in (None, visit.stage.name)), None)
    if visit and not visit.kept:
        is_made = visit.present if pin.stage else ONE
        at = visit.start.equals(context.grid.down(pin.at))
        context.model.add(at, origin, when=[when, is_made])
