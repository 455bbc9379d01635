"""The faults and the objective of a finished timetable."""

from hfsdsl.plant.problem import UNIT_CHANGE_SECONDS
from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.evaluation.tails import add_the_rest, freed
from hfsdsl.search.kernels.materials.levels import overflow
from hfsdsl.search.kernels.records.resources import Activity
from hfsdsl.search.kernels.records.shop import (
    COUNT,
    DISTANCE,
    EARLINESS,
    LABOUR,
    LATEST,
    MAX,
    MIN,
    NEVER,
    NOTHING,
    RELEASE,
    SETUPS,
    START,
    SUM,
    SURPLUS,
    TARDINESS,
    WAITING,
    Order,
    Shop,
    Step,
    Term,
    Total,
)
from hfsdsl.search.kernels.timetabling.sequencing import play, rewind

ROUNDING = 1e-7
GATE_PASSES = 3


@kernel
def added_lateness(shop: Shop, step: Step, order: Order) -> float:
    if not step.is_last or step.end <= order.due:
        return 0.0
    if order.measured_in != shop.attempt:
        order.measured_in, order.end = shop.attempt, max(order.ended, order.due)
    added = max(step.end - order.end, 0)
    order.end += added
    return order.weight * added


@kernel
def added_earliness(shop: Shop, step: Step, order: Order) -> float:
    """An order that has no batch yet is not early at all."""
    if not step.is_last or order.due == NEVER:
        return 0.0
    counted = order.early
    if order.early_in != shop.attempt:
        order.early_in, order.early = shop.attempt, max(order.due - order.ended, 0)
        counted = order.early if order.ended else 0
    order.early = min(order.early, max(order.due - step.end, 0))
    return order.weight * (order.early - counted)


@kernel
def added_for(shop: Shop, term: Term, step: Step, order: Order) -> float:
    if term.kind == TARDINESS:
        return added_lateness(shop, step, order)
    return added_earliness(shop, step, order)


@rare
def added_for_shares(shop: Shop, term: Term, step: Step) -> float:
    job, added = step.job, 0.0
    for index in range(job.first_serving, job.first_serving + job.serving_count):
        added += added_for(shop, term, step, shop.servings[index].order)
    return added


@rare
def wait_after(step: Step) -> int:
    for later in step.job.steps:
        if later.position != NOTHING and later.earlier is step:
            return max(later.start - step.end, 0)
    return 0


@kernel
def added_distance(step: Step) -> int:
    """Counted from the distance at which every old step is gone, so one that stays lowers it."""
    if step.old_unit == NOTHING:
        return UNIT_CHANGE_SECONDS if step.job.has_past else 0
    change = -1 if step.old_unit == step.node.unit.index else 1
    return change * UNIT_CHANGE_SECONDS + abs(step.start - step.old_start)


@rare
def labour(activity: Activity, length: int, chosen_heads: int) -> float:
    total = 0.0
    for crew in activity.crews:
        heads = chosen_heads if crew.heads == NOTHING else crew.heads
        total += crew.share * heads * min(crew.seconds, length)
    return total


@kernel
def addition(shop: Shop, term: Term, step: Step) -> float:
    """What a step adds to a term that is not about times."""
    if term.kind == SURPLUS:
        is_new = step.earlier is shop.blank and step.job.order.mass != NOTHING
        return step.job.good * step.job.mass if is_new else 0
    if term.kind in (TARDINESS, EARLINESS):
        if step.is_last and step.job.serving_count:
            return added_for_shares(shop, term, step)
        return added_for(shop, term, step, step.job.order)
    if term.kind == WAITING:
        return wait_after(step)
    unit = step.node.unit
    is_prepared = unit.prepared == step.product and step.before is shop.blank
    setup = unit.prepared_length if is_prepared and step.setup == 0 else step.setup
    if term.kind == SETUPS:
        return setup
    if term.kind == LABOUR:
        return labour(unit.work, step.length, step.heads) + labour(unit.setup, setup, 0)
    if term.kind == DISTANCE:
        return added_distance(step)
    return int(term.kind == COUNT or step.earlier is step.job.origin)  # or the batches


@kernel
def count_step(shop: Shop, step: Step) -> None:
    for term in step.node.terms:
        if term.kind == SETUPS and step.before is not shop.blank:
            term.value += step.setup
            continue
        time = step.start if term.event == START else step.end
        time = freed(step) if term.event == RELEASE else time
        if term.kind == MAX:
            term.value = max(term.value, time)
        elif term.kind == SUM:
            term.value += time
        elif term.kind == MIN:
            term.value = min(term.value, time)
        else:
            term.value += addition(shop, term, step)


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
def past_deadline(step: Step, order: Order) -> int:
    return max(step.end - order.deadline, step.start - order.latest_start, 0)


@rare
def measure_stock(shop: Shop) -> int:
    """Takes what is drawn off the surplus, and returns the faults of overfull rooms."""
    fault, drawn = 0, 0.0
    for item in shop.items:
        fault += overflow(shop, item) if item.room < NEVER else 0
        drawn += item.surplus_weight * max(item.demand - item.received, 0)
    for term in shop.terms:
        term.value -= drawn if term.kind == SURPLUS else 0.0
    return fault


@kernel
def measure(shop: Shop) -> None:
    """Sets `values`, leaving out the steps below `bottom`. Faults are in minutes."""
    shop.attempt += 1
    fault = 0
    for term in shop.terms:
        term.value = term.fixed
    for unit in shop.units:
        unit.load = unit.load_outside
    for depth in range(shop.bottom, shop.depth):
        step = shop.placed[depth]
        fault += step.fault
        step.node.unit.load += step.setup + freed(step) - step.start
        count_step(shop, step)
        if step.is_last:
            job = step.job
            fault += past_deadline(step, job.order)
            for index in range(job.first_serving, job.first_serving + job.serving_count):
                fault += past_deadline(step, shop.servings[index].order)
            if step.job.origin is not shop.blank:
                count_step(shop, step.job.origin)
    if len(shop.items):
        fault += measure_stock(shop)
    if shop.share_cut > 0:
        add_the_rest(shop)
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
                rise = int(min(missed / abs(requirement.weights[index]) + 1 - 1e-4, LATEST))
                term.floor = max(term.floor, min(int(term.value) + rise, LATEST))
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
