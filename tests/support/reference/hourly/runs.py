"""Every way in which one batch could go through the plant if it were alone."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

from hfsdsl.plant.ir import Hold, Unit
from tests.support.reference.hourly.clock import ALWAYS, HOUR, advance, whole
from tests.support.reference.hourly.jobs import Job


@dataclass(eq=False, slots=True)
class Work:
    """A step or a setup, in clock hours."""

    unit: Unit
    hours: tuple[int, ...]  # in which it advances
    start: int
    end: int
    release: int
    crews: tuple  # each `crew` line, with its number of people
    job: Job | None = None  # None for a setup
    use: int = 0  # the hours of its own `time`


@dataclass(eq=False)
class Run:
    """A batch with its times."""

    job: Job
    steps: tuple[Work, ...]
    mask: int  # a bit for each hour of each unit that it takes up

    @cached_property
    def start(self):
        return self.steps[0].start

    @cached_property
    def end(self):
        return self.steps[-1].end


def runs_ending_at(clock, job, end):
    orders = [clock.plant.order_named[name] for name in job.orders]
    if any(order.deadline and end > clock.closing(order.deadline) for order in orders):
        return []
    earliest = clock.opening(max((order.earliest for order in orders), default=0))
    last = len(job.units) - 1
    ways = [(step,) for step in _steps(clock, job, last, earliest, end) if step.end == end]
    ways = [way for way in ways if is_open(clock, way[0])]
    for place in reversed(range(last)):
        steps = list(_steps(clock, job, place, earliest, end))
        linked = ((_linked(clock, step, way[0]), way) for way in ways for step in steps)
        ways = [(step, *way) for step, way in linked if step and is_open(clock, step)]
    return [Run(job, way, sum(_mask(clock, step) for step in way)) for way in ways]


def is_open(clock, work):
    return clock.down[work.unit.name].isdisjoint(range(work.start, work.release))


def _mask(clock, step):
    place = list(clock.plant.units).index(step.unit.name)
    return (2**step.release - 2**step.start) << (place * len(ALWAYS))


def _hours(formula, amount, people=0):
    loads = ceil(amount / formula.load) if formula.load else 1
    variable = formula.per_amount * (amount or 0) + formula.per_operator * people
    return whole(ceil(loads * formula.fixed + variable))


def _transfer(plant, job, unit):
    transfer = plant.stage_of(unit).transfer
    formula = transfer and transfer.time.get(job.product)
    return _hours(formula, job.amount) if formula else 0


def _steps(clock, job, place, earliest, latest):
    plant, name, size = clock.plant, job.units[place], job.crews[place]
    unit = plant.units[name]
    use = _hours(unit.time[job.product], job.amount, size)
    length = use + (_transfer(plant, job, job.units[place - 1]) if place else 0)
    crews = tuple((crew, crew.most if line else size) for line, crew in enumerate(unit.crews))
    for start in clock.opens[name]:
        hours = advance(clock.runs[name], start, length)
        if not hours or hours[-1] >= latest:
            return
        is_in_one_shift = any(start in shift and hours[-1] in shift for shift in clock.shifts[name])
        if start >= earliest and (is_in_one_shift or not plant.stage_of(name).within_shift):
            yield Work(unit, hours, start, hours[-1] + 1, hours[-1] + 1, crews, job, use)


def _linked(clock, step, following):
    """The step with its release, if the following one may come after it."""
    job, stage = step.job, clock.plant.stage_of(step.unit.name)
    if stage.overlap:
        done, left = (whole(stage.overlap.share * HOUR * len(s.hours)) for s in (step, following))
        if following.start <= step.hours[done - 1] or following.hours[-left] < step.end:
            return None
    else:
        wait = HOUR * (following.start - step.end)
        lags = stage.wait_at_least.get(job.product), step.unit.takes.get(following.unit.name)
        most = stage.wait_at_most.get(job.product)
        if wait < max((lag.seconds for lag in lags if lag), default=0):
            return None
        if most and wait > most.seconds:
            return None
    if stage.hold is Hold.UNTIL_NEXT_ENDS:
        return replace(step, release=following.end)
    if pumping := _transfer(clock.plant, job, step.unit.name):
        return replace(step, release=following.hours[pumping - 1] + 1)
    return replace(step, release=following.start) if stage.hold is Hold.UNTIL_NEXT_STARTS else step
