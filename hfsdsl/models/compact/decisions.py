"""From a plan to Model II's start values, and from a solution back to a plan."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import chain, pairwise

from hfsdsl.algebra.linear import ZERO, Linear
from hfsdsl.algebra.model import Interval
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.variables import Job, Visit
from hfsdsl.plant.concepts.duties import crew_size, duties_of, staffed, vacancies
from hfsdsl.plant.schedule import UNNAMED, Batch, Duty, Plan, Setup, Step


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
    for order, share in job.shares.items() if job.group.lot and job.group.lot.shares else ():
        model.suggest(share.serves, int(order in batch.orders))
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
            heads = crew_size(step) - context.plant.units[unit].crew_sizes[0] if step else 0
            model.suggest(extra, heads if step and step.unit == unit else 0)
        if step:
            model.suggest(visit.release, ticks(step.release))
            _suggest_crew(context, visit.work, step, step.unit)
            changeover = visit.changeovers.get(step.unit)
            if changeover and changeover.interval and step.setup:
                model.suggest(changeover.interval.start, ticks(step.setup.start))
                _suggest_crew(context, changeover.interval, step.setup, step.unit)
    return {visit: steps[visit.stage.name] for visit in job.visits if visit.stage.name in steps}


def _suggest_crew(context: ModelContext, interval: Interval, work: Step | Setup, unit: str) -> None:
    serving = {(duty.operator, duty.line) for duty in duties_of(work)}
    for post in context.posts.get(interval, ()) if UNNAMED not in work.crew else ():
        if post.interval is post.duty.interval:
            serves = unit in post.duty.units and (post.operator, post.duty.line) in serving
            context.model.suggest(post.works, int(serves))


def decode(context: ModelContext, values: Sequence[float]) -> Plan:
    """A draft: its times are the solver's, rounded, and it lacks the setups that are mere gaps."""
    reader = _Reader(context, values)
    return tuple(reader.batch(job) for job in context.jobs if reader.whole(job.present))


class _Reader:
    """Reads batches and steps off a solver's values."""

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
        serves = self.serves(job)
        order = serves[0][0] if serves else group.name
        return Batch(self.name(job), order, group.product, kg or None, steps, serves)

    def serves(self, job: Job) -> tuple[tuple[str, Fraction], ...]:
        """First come the orders of the block in whose balance it counts."""
        orders = sorted(job.group.orders, key=lambda o: -self.whole(job.blocks.get(o.block, ZERO)))
        shares = ((order.name, job.shares[order.name]) for order in orders)
        amounts = ((name, self.whole(share.grains) * share.grain) for name, share in shares)
        return tuple((name, amount) for name, amount in amounts if amount)

    def name(self, job: Job) -> str:
        """Empty, unless a pin gives it one."""
        names = self.context.batch_names.items()
        return next((name for name, jobs in names if job in jobs and self.whole(jobs[job])), "")

    def step(self, visit: Visit) -> Step:
        plant = self.context.plant
        unit = next(name for name, on in visit.on.items() if self.whole(on))
        start, end, release = map(self.seconds, (visit.start, visit.end, visit.release))
        size, runs = self.whole(visit.crew[unit]), plant.availability.on(unit).runs
        places = vacancies(plant.units[unit].crews, size, runs, start, end)
        crew, duties = staffed(self.named(visit.work, places), start, end)
        setup = self.setup(visit, unit)
        return Step(visit.stage.name, unit, start, end, release, crew, setup, duties)

    def setup(self, visit: Visit, unit: str) -> Setup | None:
        changeover = visit.changeovers.get(unit)
        if not changeover or not self.whole(changeover.happens):
            return None
        if not changeover.interval:
            return Setup(self.seconds(visit.start - changeover.length), self.seconds(visit.start))
        interval, crew = changeover.interval, self.context.plant.units[unit].setup_crew
        start, end = self.seconds(interval.start), self.seconds(interval.end)
        places = [Duty(UNNAMED, start, end)] * (crew.most if crew else 0)
        return Setup(start, end, *staffed(self.named(interval, places), start, end))

    def named(self, work: Interval, places: Sequence[Duty]) -> list[Duty]:
        """With the people whom the model has named, in place of their crews' vacancies."""
        posts = [post for post in self.context.posts.get(work, ()) if self.whole(post.works)]
        named: dict[tuple[int, str], list[Duty]] = defaultdict(list)
        for post in posts:
            if post.interval is None:
                return list(places)
            start, end = self.seconds(post.interval.start), self.seconds(post.interval.end)
            own = named[post.duty.line, post.operator]
            if own and own[-1].end == start:
                start = own.pop().start
            own.append(Duty(post.operator, start, end, post.duty.crew.share, post.duty.line))
        lines = {line for line, _ in named}
        duties = [*chain(*named.values()), *(each for each in places if each.line not in lines)]
        return sorted(duties, key=lambda duty: (duty.line, duty.start))
