"""From a plan to the start values of the paper's variables, and from a solution back to a plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from hfsdsl.models.paper.variables import Job, PaperContext, Visit
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Step


def suggest(context: PaperContext, plan: Plan) -> None:
    """Sets the model's start values from a plan."""
    batches = defaultdict(list)
    for batch in plan:
        batches[batch.order].append(batch)
    places: dict[Visit, tuple[int, ...]] = {}
    for number, job in enumerate(context.jobs):
        batch = batches[job.lot.order.name].pop(0)
        for visit, step in zip(job.visits, _step_in_each_stage(job, batch), strict=True):
            _suggest_step(context, visit, step)
            places[visit] = (step.start, step.end, step.release, number)
        context.model.suggest(job.reactor_release, context.grid.up(batch.steps[0].release))
    for (later, earlier), follows in context.follows.items():
        context.model.suggest(follows, int(places[later] > places[earlier]))


def _step_in_each_stage(job: Job, batch: Batch) -> list[Step]:
    steps = {step.stage: step for step in batch.steps}
    ready = batch.steps[0].end
    return [steps.get(v.stage.name) or Step("", "", ready, ready, ready) for v in job.visits]


def _suggest_step(context: PaperContext, visit: Visit, step: Step) -> None:
    model, ticks = context.model, context.grid.up
    model.suggest(visit.start, ticks(step.start))
    model.suggest(visit.length, ticks(step.end - step.start))
    for name, on in visit.on.items():
        model.suggest(on, int(name == step.unit))
    if UNNAMED not in step.crew:
        for name, works in visit.by.items():
            model.suggest(works, int(name in step.crew))


def decode(context: PaperContext, values: Sequence[float]) -> Plan:
    """A draft: the solver's starts, rounded, with exact durations and without setups."""
    whole = [round(value) for value in values]
    return tuple(_batch(context, job, whole) for job in context.jobs)


def _batch(context: PaperContext, job: Job, values: Sequence[int]) -> Batch:
    route = [(v, name) for v in job.visits for name, on in v.on.items() if on.value(values)]
    kg = context.mass(job, route[0][1])
    steps = []
    for visit, unit in route:
        crew = tuple(name for name, works in visit.by.items() if works.value(values))
        start = int(visit.start.value(values)) * context.grid.tick
        end = start + context.plant.units[unit].time[job.product].seconds(kg, len(crew))
        steps.append(Step(visit.stage.name, unit, start, end, end, crew))
    feeding = zip(steps, [*steps[1:], steps[-1]], strict=True)
    held = tuple(replace(step, release=following.end) for step, following in feeding)
    return Batch("", job.lot.order.name, job.product, kg, held)
