"""Putting steps on the timetable, and taking them off again in reverse order."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clock import end_clock, end_mark, start_clock, working
from hfsdsl.search.kernels.shop import (
    FREES,
    HOLDS_TO_START,
    NEVER,
    NOTHING,
    Job,
    RouteNode,
    Shop,
    Step,
)
from hfsdsl.search.kernels.timetabling.routing import has_pin, next_node
from hfsdsl.search.kernels.timetabling.staffing import cancel
from hfsdsl.search.kernels.timetabling.timing import clear_until, time_setup, time_work

MOST_PUSHES = 40  # in one attempt; then what is still wrong counts as a fault


@kernel
def ready_time(job: Job) -> int:
    return max(job.latest.ready, job.earliest)


@kernel
def place(shop: Shop, job: Job, node: RouteNode) -> Step:
    unit, earlier = node.unit, job.latest
    step = job.steps[unit.stage]
    step.node, step.before, step.earlier = node, unit.last, earlier
    step.position, step.fault = shop.position, 0
    time_setup(shop, step)
    ready = max(ready_time(job), step.not_before, step.setup_start + step.setup)
    time_work(shop, step, max(ready, step.floor) if step.pushed_in == shop.attempt else ready)
    step.is_last = node.may_finish and not has_pin(job, node.onward)
    step.release = step.end if step.is_last or unit.hold == FREES else NEVER
    step.ready, step.expires = step.end, NEVER
    if node.least_wait > 0 or node.most_wait < NEVER:
        ended = end_clock(shop.clock, step.start, step.end)
        step.ready = max(step.end, working(shop.clock, ended + node.least_wait))
        step.expires = min(ended + node.most_wait, NEVER)
    step.fault += max(step.end - unit.closes, step.start - unit.latest_start, 0)
    unit.last = job.latest = shop.placed[shop.depth] = step
    shop.depth += 1
    shop.effort += 1
    return step


@kernel
def take_back(shop: Shop) -> None:
    shop.depth -= 1
    step = shop.placed[shop.depth]
    unit, earlier = step.node.unit, step.earlier
    if unit.most > 0:
        cancel(unit.pool, step, False)
    if unit.setup_heads > 0:
        cancel(unit.setup_pool, step, True)
    if earlier is not shop.blank and earlier.node.unit.hold != FREES:
        earlier.release = NEVER
    unit.last, step.job.latest, step.position = step.before, earlier, NOTHING


@kernel
def hand_over(shop: Shop, earlier: Step, step: Step) -> int:
    """Releases the earlier step's unit, and returns how much later that step should start."""
    unit, delay = earlier.node.unit, 0
    if unit.hold != FREES:
        earlier.release = step.start if unit.hold == HOLDS_TO_START else step.end
        step.fault += max(earlier.release - unit.closes, step.start - unit.latest_start, 0)
        since = max(earlier.start, unit.opens)
        delay = clear_until(unit, since, end_mark(step.start, earlier.release)) - since
    if earlier.expires < NEVER:
        starts = start_clock(shop.clock, step.start)
        if starts > earlier.expires:
            last_second = int(earlier.end > earlier.start)
            end = working(shop.clock, starts - earlier.node.most_wait - last_second) + last_second
            delay = max(delay, end - earlier.end, 1)
    return delay


@kernel
def unblocked(shop: Shop, job: Job) -> tuple[Job, RouteNode]:
    """The job's next node or, if a batch holds that unit, the move that has to come first."""
    while True:
        node = next_node(shop, job, ready_time(job))
        if node.unit.last.release < NEVER:
            return job, node
        job = node.unit.last.job


@kernel
def is_tied(step: Step) -> bool:
    """Whether the next step may have to push this one later."""
    unit = step.node.unit
    return step.expires < NEVER or (unit.hold != FREES and len(unit.down_starts) > 0)


@kernel
def advance(shop: Shop, job: Job, stage: int, with_tied: bool) -> None:
    """Places a job's steps up to a stage and, if asked, those that are tied to them."""
    shop.attempt += 1
    bottom, pushes = shop.depth, 0
    while not job.latest.is_last and (
        job.latest.stage < stage or (with_tied and is_tied(job.latest))
    ):
        mover, node = unblocked(shop, job)
        step = place(shop, mover, node)
        earlier = step.earlier
        delay = 0 if earlier is shop.blank else hand_over(shop, earlier, step)
        if delay == 0:
            continue
        if (
            pushes < MOST_PUSHES
            and shop.depth - 2 >= bottom
            and shop.placed[shop.depth - 2] is earlier
        ):
            earlier.floor, earlier.pushed_in = earlier.start + delay, shop.attempt
            take_back(shop)
            take_back(shop)
            pushes += 1
        else:
            step.fault += delay
