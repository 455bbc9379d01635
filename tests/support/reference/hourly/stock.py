"""Replays the stock of a plan, oldest first."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from math import inf

from tests.support.reference.hourly.clock import whole
from tests.support.reference.hourly.jobs import drawn_by, good
from tests.support.reference.hourly.runs import Run, is_open


@dataclass
class _Supply:
    amount: Fraction
    enters: int
    held_until: float = inf
    is_batch: bool = False
    left: Fraction = Fraction(0)
    needed_until: int = 0  # the last end among the steps that drew from it


def with_each_release(clock, runs):
    """The runs, with each release that could suit the batches that are held until drawn."""
    plant = clock.plant

    def ways(run):
        if not _is_held(plant, run):
            return [run]
        ends = {
            step.end for step, _ in _draws(plant, runs, run.job.product) if step.start >= run.end
        }
        lasts = (replace(run.steps[-1], release=end) for end in sorted({run.end, *ends}))
        return [Run(run.job, (*run.steps[:-1], last), 0) for last in lasts if is_open(clock, last)]

    return product(*map(ways, runs))


def keeps_the_stock(clock, runs, works):
    plant = clock.plant
    items = {line.item for recipe in plant.recipes.values() for line in recipe}
    is_given = {item: item in plant.stock and plant.stock[item].receipts for item in items}
    limited = (item for item in items if item in plant.products or is_given[item])
    return all(_keeps(clock, runs, works, item) for item in limited)


def _is_held(plant, run):
    return not run.job.orders and plant.stage_of(run.steps[-1].unit.name).hold_until_drawn


def _draws(plant, runs, item):
    for run in runs:
        for line in plant.recipes.get(run.job.product, ()):
            if line.item == item and (amount := drawn_by(line, run.job)):
                yield next(s for s in run.steps if line.stage in (None, s.unit.stage)), amount


def _supplies(clock, runs, works, item):
    plant = clock.plant
    for receipt in plant.stock[item].receipts if item in plant.stock else ():
        needed = min((w.start for w in works if w.unit.name == receipt.unit), default=inf)
        # It is thrown away once the last working hour before that is over.
        over = max((hour + 1 for hour in clock.axis if hour < needed), default=0)
        yield _Supply(receipt.amount, whole(receipt.clock), over if needed < inf else inf)
    made = [run for run in runs if run.job.product == item and not run.job.orders]
    for run in sorted(made, key=lambda run: list(plant.units).index(run.job.units[-1])):
        held_until = run.steps[-1].release if _is_held(plant, run) else inf
        yield _Supply(good(plant, run.job), run.end, held_until, is_batch=True)


def _keeps(clock, runs, works, item):
    stock = clock.plant.stock.get(item)
    keeps = whole(stock.keeps.seconds) if stock and stock.keeps else inf
    supplies = sorted(_supplies(clock, runs, works, item), key=lambda supply: supply.enters)
    draws = sorted(_draws(clock.plant, runs, item), key=lambda draw: (draw[0].start, draw[0].end))
    for supply in supplies:
        supply.left, supply.needed_until = supply.amount, supply.enters
    for step, missing in draws:
        for supply in supplies:
            is_fresh = supply.enters <= step.start <= supply.enters + keeps
            if missing and supply.left and is_fresh and step.start < supply.held_until:
                taken = min(missing, supply.left)
                missing, supply.left = missing - taken, supply.left - taken
                supply.needed_until = max(supply.needed_until, step.end)
        if missing:
            return False
    for supply in supplies:
        is_kept_idle = supply.is_batch and supply.needed_until < supply.held_until < inf
        if is_kept_idle or supply.needed_until > supply.held_until:
            return False

    def level(hour):
        entered = sum(supply.amount for supply in supplies if supply.enters <= hour)
        gone = sum(s.left for s in supplies if min(s.enters + keeps, s.held_until) <= hour)
        return entered - gone - sum(amount for step, amount in draws if step.start <= hour)

    return not (stock and stock.room) or all(level(s.enters) <= stock.room.amount for s in supplies)
