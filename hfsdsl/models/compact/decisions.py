"""From a plan to Model II's start values, and from a solution back to a plan."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Interval
from hfsdsl.models.compact.variables import Job, ModelContext, Visit
from hfsdsl.plant.schedule import UNNAMED, Batch, Plan, Setup, Step


def suggest(context: ModelContext, plan: Plan) -> None:
    """Sets the decisions; a back end works out the variables that follow from them."""
    batches = context.problem.grouped(plan)
    placed: dict[Visit, Step] = {}
    for group, jobs in context.jobs_of.items():
        made = batches.get(group.key, [])
        for job in jobs[len(made) :]:
            context.model.suggest(job.present, 0)
        for job, batch in zip(jobs, made, strict=False):
            placed |= _suggest_job(context, job, batch)
    for unit, arcs in context.arcs.items():
        visits = [v for v in context.holders[unit] if v in placed and placed[v].unit == unit]
        visits.sort(key=lambda visit: (placed[visit].start, placed[visit].release))
        chosen = set(pairwise([None, *visits]))
        for pair, arc in arcs.items():
            context.model.suggest(arc, int(pair in chosen))


def _suggest_job(context: ModelContext, job: Job, batch: Batch) -> dict[Visit, Step]:
    model, ticks = context.model, context.grid.up
    model.suggest(job.present, 1)
    steps = {step.stage: step for step in batch.steps}
    following = batch.steps[-1].end
    for visit in reversed(job.visits):
        step = steps.get(visit.stage.name)
        following = step.start if step else following
        model.suggest(visit.start, ticks(following))
        model.suggest(visit.end, ticks(step.end if step else following))
        for unit, on in visit.on.items():
            model.suggest(on, int(bool(step and step.unit == unit)))
        for unit, extra in visit.extra_crew.items():
            heads = len(step.crew) - context.plant.units[unit].crew_sizes[0] if step else 0
            model.suggest(extra, heads if step and step.unit == unit else 0)
        if step:
            model.suggest(visit.release, ticks(step.release))
            _suggest_crew(context, visit.work, step.crew)
            changeover = visit.changeovers.get(step.unit)
            if changeover and changeover.interval and step.setup:
                model.suggest(changeover.interval.start, ticks(step.setup.start))
                _suggest_crew(context, changeover.interval, step.setup.crew)
    return {visit: steps[visit.stage.name] for visit in job.visits if visit.stage.name in steps}


def _suggest_crew(context: ModelContext, interval: Interval, crew: Sequence[str]) -> None:
    if UNNAMED not in crew:
        for name, works in context.staff.get(interval, {}).items():
            context.model.suggest(works, int(name in crew))


def decode(context: ModelContext, values: Sequence[float]) -> Plan:
    """A draft: its times are the solver's, rounded, and it lacks the setups that are mere gaps."""
    reader = _Reader(context, values)
    return tuple(reader.batch(job) for job in context.jobs if reader.whole(job.present))


class _Reader:
    def __init__(self, context: ModelContext, values: Sequence[float]) -> None:
        self.context, self.values = context, values

    def whole(self, expression: Linear) -> int:
        rounded = (weight * round(self.values[i]) for i, weight in expression.terms.items())
        return expression.constant + sum(rounded)

    def seconds(self, time: Linear) -> int:
        return self.whole(time) * self.context.grid.tick

    def batch(self, job: Job) -> Batch:
        group = job.group
        steps = tuple(self.step(v) for v in job.visits if not v.kept and self.whole(v.present))
        if group.begun:
            return replace(group.begun, steps=group.begun.steps + steps)
        kg = self.whole(job.mass) * self.context.grid.grain
        return Batch("", group.name, group.product, kg or None, steps)

    def step(self, visit: Visit) -> Step:
        unit = next(name for name, on in visit.on.items() if self.whole(on))
        crew = self.crew(visit.work, self.whole(visit.crew[unit]))
        start, end, release = map(self.seconds, (visit.start, visit.end, visit.release))
        return Step(visit.stage.name, unit, start, end, release, crew, self.setup(visit, unit))

    def setup(self, visit: Visit, unit: str) -> Setup | None:
        changeover = visit.changeovers.get(unit)
        if not changeover or not self.whole(changeover.happens):
            return None
        if not changeover.interval:
            return Setup(self.seconds(visit.start - changeover.length), self.seconds(visit.start))
        interval, crew = changeover.interval, self.context.plant.units[unit].setup_crew
        names = self.crew(interval, crew.most if crew else 0)
        return Setup(self.seconds(interval.start), self.seconds(interval.end), names)

    def crew(self, interval: Interval, size: int) -> tuple[str, ...]:
        staff = self.context.staff.get(interval, {})
        return tuple(n for n, works in staff.items() if self.whole(works)) or (UNNAMED,) * size
