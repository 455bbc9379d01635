"""Reading the sequence into a timetable, from any point and up to any point."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.shop import BY_ARRIVAL, NEVER, Job, Shop, Step
from hfsdsl.search.kernels.timetabling.placing import advance, take_back


@kernel
def comes_first(one: Step, other: Step) -> bool:
    return one.ready < other.ready or (one.ready == other.ready and one.index < other.index)


@kernel
def enqueue(shop: Shop, job: Job) -> None:
    step, heap, hole = job.latest, shop.waiting, shop.waiting_count
    if step.is_last:
        return
    shop.waiting_count += 1
    while hole > 0 and comes_first(step, heap[(hole - 1) >> 1]):
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = step


@kernel
def dequeue(shop: Shop) -> Step:
    heap = shop.waiting
    shop.waiting_count -= 1
    first, last, hole = heap[0], heap[shop.waiting_count], 0
    while 2 * hole + 1 < shop.waiting_count:
        child = 2 * hole + 1
        if child + 1 < shop.waiting_count and comes_first(heap[child + 1], heap[child]):
            child += 1
        if not comes_first(heap[child], last):
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = last
    return first


@kernel
def advance_and_queue(shop: Shop, job: Job) -> None:
    """One step on. Batches that had to make room for it have moved too, and queue anew."""
    bottom = shop.depth
    advance(shop, job, job.latest.stage + 1, True)
    for depth in range(bottom, shop.depth):
        step = shop.placed[depth]
        if step is step.job.latest:
            enqueue(shop, step.job)


@kernel
def admit(shop: Shop, job: Job) -> None:
    """Lets a job in, then serves the batches that have arrived somewhere by that time."""
    until = -NEVER
    if job.is_used and job.latest is job.origin:
        advance_and_queue(shop, job)
        until = job.latest.start
    if shop.position == shop.length - 1:
        until = NEVER
    while shop.waiting_count and shop.waiting[0].ready <= until:
        step = dequeue(shop)
        if step is step.job.latest:
            advance_and_queue(shop, step.job)


@kernel
def checksum(step: Step) -> int:
    times = 1021 * step.start + 31 * (step.end + step.setup_start) + step.heads
    times += 128 * step.setup + 8192 * step.first_seat
    mixed = (times + 524_287 * step.node.unit.index + step.job.mass + step.job.salt) & (2**31 - 1)
    return mixed * (mixed ^ step.job.salt)


@kernel
def play(shop: Shop, position: int) -> None:
    """Places the sequence up to, but not including, an entry."""
    while shop.position < position:
        step, bottom = shop.sequence[shop.position], shop.depth
        if shop.reading == BY_ARRIVAL:
            admit(shop, step.job)
        elif step.job.is_used:
            advance(shop, step.job, step.stage, shop.keeps_ties)
        mark = shop.marks[shop.position]
        for depth in range(bottom, shop.depth):
            mark ^= checksum(shop.placed[depth])
        shop.position += 1
        shop.marks[shop.position] = mark


@kernel
def rewind(shop: Shop, position: int) -> None:
    if position >= shop.position:
        return
    while shop.depth and shop.placed[shop.depth - 1].position >= position:
        take_back(shop)
    shop.position, shop.waiting_count = position, 0
    if shop.reading == BY_ARRIVAL:
        for job in shop.jobs:
            if job.latest is not job.origin:
                enqueue(shop, job)
