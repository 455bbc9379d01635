"""Judging a timetable that is cut short, by the longest paths through the part that is left out.

With fixed units and no operators, the estimate is the makespan. Otherwise it is a guide.
"""

from math import exp, log

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.shop import (
    FREES,
    MAX,
    NEVER,
    NOTHING,
    SUM,
    TARDINESS,
    Shop,
    Step,
)
from hfsdsl.search.kernels.timetabling.changeovers import changeover

FORESIGHT = 60  # batches in which to look for each unit's next step


@kernel
def freed(step: Step) -> int:
    """Its release, or its end if the step that releases it lies behind the cut."""
    return step.release if step.release < NEVER else step.end


@kernel
def note_slopes(step: Step) -> None:
    for term in step.node.terms:
        if term.kind == SUM:
            term.slope += 1
        elif term.kind == TARDINESS and step.is_last and step.end > step.job.order.due:
            term.slope += step.job.order.weight / len(step.job.order.jobs)


@kernel
def measure_tails(shop: Shop) -> None:
    """Gives each step of a whole timetable the longest path from its start to the end."""
    for step in shop.steps:
        step.rest = NOTHING
    for unit in shop.units:
        unit.rest = 0
    for term in shop.terms:
        term.slope = 0.0
    for depth in range(shop.depth - 1, -1, -1):
        step = shop.placed[depth]
        unit, earlier, length = step.node.unit, step.earlier, step.end - step.start
        if step.node.hold == FREES or step.is_last:
            step.rest = max(step.rest, length + unit.rest)
        if earlier is not shop.blank:
            held = earlier.node.unit
            if earlier.node.hold != FREES:
                step.rest = max(step.rest, held.rest + earlier.release - step.start)
            earlier.rest = step.rest + earlier.ready - earlier.start
        unit.rest = step.setup + step.rest
        note_slopes(step)


@kernel
def note_cut(shop: Shop, size: int) -> None:
    """Finds each unit's first step behind the end of a sequence that is cut short."""
    for unit in shop.units:
        unit.following = shop.blank
    for position in range(min(size, shop.length + FORESIGHT) - 1, shop.length - 1, -1):
        for step in shop.sequence[position].job.steps:
            if step.rest != NOTHING:
                step.node.unit.following = step
    shop.share_cut = 1 - shop.length / size


@kernel
def soft_maximum(shop: Shop, softness: float) -> float:
    """The largest `rest` of any unit, and a little more for each that is nearly as large."""
    largest, total = 0, 0.0
    for unit in shop.units:
        largest = max(largest, unit.rest)
    for unit in shop.units:
        shortfall = (largest - unit.rest) / softness
        total += exp(-shortfall) if shortfall < 8 else 0.0
    return largest + softness * log(total)


@kernel
def soft_end(shop: Shop) -> float:
    for unit in shop.units:
        unit.rest = freed(unit.last)
        if unit.following is not shop.blank:
            free, setup = changeover(unit, unit.following.product)
            unit.rest = (free if free < NEVER else unit.rest) + setup + unit.following.rest
    return soft_maximum(shop, shop.softness)


@kernel
def soft_load(shop: Shop) -> float:
    """The load of the bottlenecks. It falls when any one of several is relieved."""
    for unit in shop.units:
        unit.rest = unit.load
    return soft_maximum(shop, shop.load_softness)


@kernel
def add_the_rest(shop: Shop) -> None:
    """Takes all that is left out to move with the end."""
    end = soft_end(shop)
    for term in shop.terms:
        term.value = end if term.kind == MAX else term.value + term.slope * shop.share_cut * end
