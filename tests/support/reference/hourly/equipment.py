"""Setups, cleans and tools."""

from collections import Counter
from itertools import chain, product

from tests.support.reference.hourly.clock import advance, whole
from tests.support.reference.hourly.runs import Work, is_open


def setup_choices(clock, steps):
    """Each choice of lengths that keeps the rules, as the setups that could precede each step."""
    by_unit = []
    for unit in clock.plant.units.values():
        queue = sorted((step for step in steps if step.unit is unit), key=lambda step: step.start)
        by_unit.append(list(_on_unit(clock, queue, unit.last, 0, [0] * len(unit.cleaning))))
        if not by_unit[-1]:
            return []
    return [dict(chain(*choice)) for choice in product(*by_unit)]


def _on_unit(clock, queue, held, free, used):
    if not queue:
        yield ()
        return
    step, unit, made = queue[0], queue[0].unit, queue[0].job.product
    if step.start < free or unit.setups.forbids(held, made):
        return
    least = whole(unit.setups.between(held, made))
    for length in sorted({least, *(max(least, whole(rule.seconds)) for rule in unit.cleaning)}):
        uses = [
            (0 if length >= whole(rule.seconds) else use) + (1 if rule.counts_steps else step.use)
            for rule, use in zip(unit.cleaning, used, strict=True)
        ]
        limits = (r.most_use if r.counts_steps else whole(r.most_use) for r in unit.cleaning)
        if any(use > limit for use, limit in zip(uses, limits, strict=True)):
            continue
        setups = list(_setups(clock, unit, length, free, step.start)) if length else []
        if setups or not length:
            for rest in _on_unit(clock, queue[1:], made, step.release, uses):
                yield ((step, setups), *rest) if length else rest


def _setups(clock, unit, length, free, needed):
    crews = ((unit.setup_crew, unit.setup_crew.most),) if unit.setup_crew else ()
    for start in range(free, needed):
        hours = advance(clock.setups[unit.name], start, length)
        if hours and hours[0] == start and hours[-1] < needed:
            setup = Work(unit, hours, start, hours[-1] + 1, hours[-1] + 1, crews)
            if is_open(clock, setup):
                yield setup


def has_enough_tools(plant, runs):
    taken = Counter()
    for run in runs if plant.tools else ():
        for step in run.steps:
            for need in plant.stage_of(step.unit.name).needs:
                last = plant.stage_index[need.until]
                *_, final = (s for s in run.steps if plant.stage_index[s.unit.stage] <= last)
                for hour in range(step.start, final.release):
                    taken[need.tools, hour] += need.count * (run.job.product in need.products)
    return all(count <= plant.tools[tools].count for (tools, _), count in taken.items())
