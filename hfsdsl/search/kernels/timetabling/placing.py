"""Putting steps on the timetable, and taking them off again in reverse order."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.materials.pulling import (
    first_supplier,
    see,
)
from hfsdsl.search.kernels.records.clock import end_clock
from hfsdsl.search.kernels.records.shop import (
    FREES,
    NEVER,
    NO_FIT,
    NOTHING,
    Job,
    RouteNode,
    Shop,
    Step,
)
from hfsdsl.search.kernels.timetabling.appointments import first_in_the_way, latest_start
from hfsdsl.search.kernels.timetabling.bookings import cancel
from hfsdsl.search.kernels.timetabling.changeovers import note_use
from hfsdsl.search.kernels.timetabling.links import hand_over, is_tied, note_link, ready_time
from hfsdsl.search.kernels.timetabling.routing import has_pin, next_node
from hfsdsl.search.kernels.timetabling.supplying import (
    awaited,
    book_materials,
    supplied_start,
    unbook_materials,
    waits_to_be_needed,
)
from hfsdsl.search.kernels.timetabling.timing import time_setup, time_work
from hfsdsl.search.kernels.timetabling.tools import (
    borrower,
    return_tools,
    take_tools,
    tools_ready,
    undo_loans,
)

MOST_PUSHES = 40  # in one attempt; then what is still wrong counts as a fault
MOST_BORROWERS = 20  # that wait for one another's tools; more are taken to be a deadlock


@kernel
def earliest_start(shop: Shop, step: Step) -> int:
    """By all that a step waits for, once its setup is timed."""
    job = step.job
    start = max(ready_time(shop, job, step.node), step.not_before, step.setup_end)
    if step.pushed_in == shop.attempt:
        start = max(start, step.floor)
    if job.is_plain:
        return start
    if job.leader is not job and step.earlier is shop.blank:
        first = job.leader.latest
        while first.earlier is not shop.blank:
            first = first.earlier
        start = max(start, first.start)
    if len(job.loans):
        lent = tools_ready(job, step.stage)
        step.fault += NO_FIT if lent == NEVER else 0
        start = start if lent == NEVER else max(start, lent)
    return supplied_start(shop, step, start) if shop.has_materials else start


@kernel
def place(shop: Shop, job: Job, node: RouteNode) -> Step:
    unit = node.unit
    step = job.steps[unit.stage]
    step.node, step.before, step.earlier = node, unit.last, job.latest
    step.position, step.fault = shop.position, 0
    step.booked, step.logged, step.kept = shop.booked, shop.logged, shop.kept
    time_setup(shop, step)
    time_work(shop, step, earliest_start(shop, step))
    step.is_last = node.may_finish and not has_pin(job, node.onward)
    step.release = step.end if step.is_last or node.hold == FREES else NEVER
    step.ready, step.expires, step.transfer, step.overlaps = step.end, NEVER, 0, False
    step.ended = NOTHING
    if node.has_link:
        note_link(shop.clock, step, end_clock(shop.clock, step.start, step.end))
    step.fault += max(step.end - unit.closes, step.start - unit.latest_start, 0)
    if len(unit.cleaning):
        note_use(step)
    if job.may_be_called:
        step.fault += max(step.start - latest_start(step), 0)
    unit.last = job.latest = shop.placed[shop.depth] = step
    shop.depth += 1
    shop.effort += 1
    return step


@kernel
def take_back(shop: Shop) -> None:
    shop.depth -= 1
    step = shop.placed[shop.depth]
    unit, earlier = step.node.unit, step.earlier
    cancel(shop, step, step.booked)
    undo_loans(shop, step.logged)
    shop.kept = step.kept
    if shop.has_materials:
        unbook_materials(shop, step)
    if earlier is not shop.blank and earlier.node.hold != FREES:
        earlier.release = NEVER
    unit.last, step.job.latest, step.position = step.before, earlier, NOTHING


@kernel
def unblocked(shop: Shop, job: Job) -> tuple[Job, RouteNode]:
    """The job's next node or, if a batch has what it needs, the move that has to come first."""
    borrowers = 0
    shop.chain += 1
    while True:
        if not job.is_plain:
            job = first_supplier(shop, job) if shop.has_materials else job
            job = job.leader if job.leader.latest is shop.blank else job
        node, first = next_node(shop, job), job
        if node.unit.last.release == NEVER:
            first = node.unit.last.job
        elif not job.is_plain and borrowers < MOST_BORROWERS:
            first, borrowers = borrower(shop, job, node.unit.stage), borrowers + 1
        if not job.is_plain and shop.has_materials:
            see(shop, job)
            first = awaited(shop, job, node) if first is job else first
        if first is job:
            return job, node
        job = first


@kernel
def may_take_back(shop: Shop, step: Step, depth: int, bottom: int) -> bool:
    """Whether a step lies at this depth, was placed in this attempt, and is free to move."""
    return depth >= bottom and shop.placed[depth] is step and latest_start(step) == NEVER


@kernel
def give_way(shop: Shop, step: Step, bottom: int) -> None:
    """Calls an appointment that the last step is in the way of. Steps tied to it go back too."""
    index = first_in_the_way(shop, step)
    if index == NOTHING:
        return
    job = step.job
    take_back(shop)
    while may_take_back(shop, job.latest, shop.depth - 1, bottom) and is_tied(job.latest):
        take_back(shop)
    shop.appointments[index].is_called = True
    shop.calls[shop.called] = shop.appointments[index]
    shop.called += 1


@kernel
def owes_step(job: Job, stage: int, with_tied: bool) -> bool:
    latest = job.latest
    return not latest.is_last and (latest.stage < stage or (with_tied and is_tied(latest)))


@kernel
def called_job(shop: Shop, job: Job) -> Job:
    """That of the last call that is still open, or else the given one."""
    while shop.called:
        call = shop.calls[shop.called - 1]
        if owes_step(call.job, call.stage, True):
            return call.job
        call.is_called = False
        shop.called -= 1
    return job


@kernel
def advance(shop: Shop, job: Job, stage: int, with_tied: bool) -> None:
    """Places a job's steps up to a stage and, if asked, those that are tied to them."""
    shop.attempt += 1
    bottom, pushes, stage_left = shop.depth, 0, len(job.steps)
    while True:
        wanted = called_job(shop, job) if shop.called else job
        if shop.called == 0 and not owes_step(job, stage, with_tied):
            return
        if len(job.makes) and shop.called == 0 and job.latest.stage != stage_left:
            stage_left = job.latest.stage
            if waits_to_be_needed(shop, job):
                return
        mover, node = unblocked(shop, wanted)
        step = place(shop, mover, node)
        earlier = step.earlier
        delay = 0 if earlier is shop.blank else hand_over(shop, earlier, step)
        if delay and pushes < MOST_PUSHES and may_take_back(shop, earlier, shop.depth - 2, bottom):
            earlier.floor, earlier.pushed_in = earlier.start + delay, shop.attempt
            take_back(shop)
            take_back(shop)
            pushes += 1
            continue
        step.fault += delay
        if not mover.is_plain:
            if shop.has_materials:
                book_materials(shop, step, delay if pushes < MOST_PUSHES else 0)
            take_tools(shop, step)
            return_tools(shop, step)
        if shop.kept < len(shop.appointments):
            give_way(shop, step, bottom)
