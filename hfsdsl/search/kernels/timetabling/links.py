"""Links: the least and the most lag from a step to the next, and when its unit is released."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.clock import end_clock, start_clock, working
from hfsdsl.search.kernels.records.formula import seconds
from hfsdsl.search.kernels.records.hours import Hours, end_of, start_to_end_by, start_to_end_from
from hfsdsl.search.kernels.records.shop import (
    FREES,
    HOLDS_TO_END,
    NEVER,
    NOTHING,
    Job,
    RouteNode,
    Shop,
    Step,
)
from hfsdsl.search.kernels.timetabling.windows import clear_until


@kernel
def overlap_of(node: RouteNode, length: int) -> int:
    return (node.overlap * length + node.overlap_divisor - 1) // node.overlap_divisor


@kernel
def note_link(clock: Hours, step: Step, ended: int) -> None:
    """Works out what a step that ends at a clock time asks of the next."""
    node = step.node
    step.ended = ended if len(node.least_waits) else NOTHING
    step.expires = min(ended + node.most_wait, NEVER)
    step.transfer, step.overlaps = (
        seconds(node.transfer, step.job.mass, 0),
        node.overlap_divisor > 0,
    )
    if step.overlaps:
        left = step.length - overlap_of(node, step.length)
        done = start_to_end_by(node.unit.work.runs, step.end, left + 1) + 1
        step.ready = step.start if left == step.length else min(done, step.end)
    elif node.least_wait > 0:
        step.ready = max(step.end, working(clock, ended + node.least_wait))


@kernel
def ready_time(shop: Shop, job: Job, node: RouteNode) -> int:
    """The earliest start of a job's next step, as far as its own steps and dates go."""
    earlier = job.latest
    ready = max(earlier.ready, job.earliest, job.steps[node.unit.stage].earliest_start)
    if earlier.ended == NOTHING:
        return ready
    wait = earlier.node.least_waits[node.unit.index]
    return max(ready, working(shop.clock, earlier.ended + wait)) if wait else ready


@kernel
def overlapping_start(step: Step) -> int:
    """The earliest start that leaves enough of a step for after the end of the one before."""
    earlier, runs = step.earlier, step.node.unit.work.runs
    left = overlap_of(earlier.node, step.length)
    if left == 0:
        return start_to_end_from(runs, earlier.end, step.length)
    if left == step.length:
        return earlier.end
    return start_to_end_by(runs, earlier.end, step.length - left)


@kernel
def hand_over(shop: Shop, earlier: Step, step: Step) -> int:
    """Releases the earlier step's unit, and returns how much later that step should start."""
    unit, clock, delay = earlier.node.unit, shop.clock, 0
    if earlier.node.hold != FREES:
        earlier.release = step.end
        if earlier.node.hold != HOLDS_TO_END:
            pumped = end_of(step.node.unit.work.runs, step.start, earlier.transfer)
            earlier.release = min(pumped, step.end)
        step.fault += max(earlier.release - unit.closes, step.start - unit.latest_start, 0)
        if unit.windows:
            since = max(earlier.start, unit.opens)
            freed = end_clock(clock, step.start, earlier.release)
            delay = clear_until(clock, unit, since, freed) - since
    if earlier.expires < NEVER:
        starts = start_clock(clock, step.start)
        if starts > earlier.expires:
            last_second = int(earlier.end > earlier.start)
            end = working(clock, starts - earlier.node.most_wait - last_second) + last_second
            start = start_to_end_from(unit.work.runs, end, earlier.length)
            delay = max(delay, (start - earlier.start) if start < NEVER else end - earlier.end, 1)
    return delay


@kernel
def is_tied(step: Step) -> bool:
    """Whether the next step may have to push this one later."""
    node = step.node
    return step.expires < NEVER or (node.hold != FREES and node.unit.is_reserved)
