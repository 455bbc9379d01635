"""Turns what brute force found into a plan in working time."""

from hfsdsl.plant.schedule import Batch, Duty, Setup, Step
from tests.support.reference.hourly.orders import order_of


def plan_of(clock, names, setups, roster):
    def people(work):
        start, end = clock.working(work.start), clock.working(work.end)
        duties = tuple(
            Duty(p.person, *map(clock.working, (p.hours[0], p.hours[-1] + 1)), p.crew.share, p.line)
            for p in sorted(roster, key=lambda place: place.line)
            if p.work is work
        )
        is_plain = all(duty == Duty(duty.operator, start, end) for duty in duties)
        crew = tuple(dict.fromkeys(duty.operator for duty in duties))
        return {"start": start, "end": end, "crew": crew, "duties": () if is_plain else duties}

    def step_of(work):
        setup = Setup(**people(setups[work])) if work in setups else None
        release = clock.working(work.release)
        return Step(work.unit.stage, work.unit.name, release=release, setup=setup, **people(work))

    def batch_of(run):
        job, steps = run.job, tuple(map(step_of, run.steps))
        return Batch(names[run], order_of(job), job.product, job.amount, steps, job.serves)

    return tuple(map(batch_of, sorted(names, key=lambda run: run.start)))
