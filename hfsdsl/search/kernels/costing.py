"""The faults and the objective of a finished timetable."""

from hfsdsl.plant.problem import UNIT_CHANGE_SECONDS
from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.sequencing import play, rewind
from hfsdsl.search.kernels.shop import (
    BATCHES,
    COUNT,
    DISTANCE,
    END,
    LABOUR,
    MAX,
    MIN,
    NEVER,
    NOTHING,
    SETUPS,
    START,
    SUM,
    SURPLUS,
    TARDINESS,
    Shop,
    Step,
    Term,
    Total,
)

ROUNDING = 1e-7
GATE_PASSES = 3


@kernel
def count_step(term: Term, step: Step) -> None:
    time = step.start if term.event == START else step.end if term.event == END else step.release
    if term.kind == MAX:
        term.value = max(term.value, time)
    elif term.kind == SUM:
        term.value += time
    elif term.kind == MIN:
        term.value = min(term.value, time)
    elif term.kind == COUNT:
        term.value += 1
    elif term.kind == SETUPS:
        term.value += step.setup
    elif term.kind == LABOUR:
        term.value += step.heads * (step.end - step.start) + step.stop.unit.setup_heads * step.setup


@kernel
def tardiness(shop: Shop) -> float:
    total = 0.0
    for order in shop.orders:
        if order.due < NEVER:
            end = order.ended
            for job in order.jobs:
                end = max(end, job.latest.end) if job.is_used else end
            total += order.weight * max(end - order.due, 0)
    return total


@kernel
def distance(shop: Shop) -> int:
    total = 0
    for step in shop.steps:
        unit = NOTHING if step.turn == NOTHING else step.stop.unit.index
        changes = int(unit != NOTHING) + int(step.old_unit != NOTHING)
        total += UNIT_CHANGE_SECONDS * changes if unit != step.old_unit else 0
        total += abs(step.start - step.old_start) if changes == 2 else 0
    return total


@kernel
def count_whole(shop: Shop, term: Term) -> None:
    if term.kind == TARDINESS:
        term.value += tardiness(shop)
    elif term.kind == DISTANCE:
        term.value += distance(shop)
    elif term.kind == BATCHES:
        for job in shop.jobs:
            term.value += job.is_used
    elif term.kind == SURPLUS:
        for job in shop.jobs:
            term.value += job.mass if job.is_used and job.order.mass != NOTHING else 0


@kernel
def total_value(total: Total) -> float:
    value = total.constant
    for index in range(len(total.terms)):
        if total.terms[index].value != NEVER:  # a minimum over no steps
            value += total.weights[index] * total.terms[index].value
    return value


@kernel
def shortfall(requirement: Total) -> float:
    for term in requirement.terms:
        if term.value == NEVER:
            return 0.0
    excess = total_value(requirement)
    missed = abs(excess) if requirement.is_equality else excess
    return missed if missed > ROUNDING else 0.0


@kernel
def measure(shop: Shop) -> None:
    """Sets `values`. Faults are in minutes."""
    fault = 0
    for term in shop.terms:
        term.value = term.fixed
        count_whole(shop, term)
    for depth in range(shop.depth):
        step = shop.placed[depth]
        fault += step.fault
        for term in step.stop.terms:
            count_step(term, step)
        if step.is_last:
            fault += max(step.end - step.job.order.deadline, 0)
            if step.job.origin is not shop.blank:
                for term in step.job.origin.stop.terms:
                    count_step(term, step.job.origin)
    shop.values[0] = fault / 60
    for requirement in shop.requirements:
        shop.values[0] += shortfall(requirement)
    for index in range(len(shop.levels)):
        shop.values[index + 1] = total_value(shop.levels[index])


@kernel
def raise_gates(shop: Shop) -> bool:
    """Gives a floor to each minimum that is too early for a requirement."""
    raised = False
    for requirement in shop.requirements:
        missed = shortfall(requirement)
        for index in range(len(requirement.terms) if missed > 0 else 0):
            term = requirement.terms[index]
            if term.kind == MIN:
                rise = int(missed / abs(requirement.weights[index]) + 1 - 1e-4)
                term.floor = max(term.floor, min(int(term.value) + rise, NEVER >> 12))
                raised = True
                break
    return raised


@kernel
def finish(shop: Shop) -> None:
    """Completes the timetable and measures it."""
    for term in shop.gates:
        if term.floor:
            term.floor = 0
            rewind(shop, 0)
    for passes in range(GATE_PASSES):
        play(shop, shop.length)
        measure(shop)
        if len(shop.gates) == 0 or passes == GATE_PASSES - 1 or not raise_gates(shop):
            return
        rewind(shop, 0)


@entry
def replay(shop: Shop, turn: int) -> int:
    """Makes the timetable anew from an entry of the sequence on."""
    rewind(shop, turn)
    finish(shop)
    return shop.depth
