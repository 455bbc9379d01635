"""Reading the sequence into a timetable, from any point and up to any point."""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.materials.ledger import take_stock
from hfsdsl.search.kernels.materials.pulling import is_only_pulled
from hfsdsl.search.kernels.materials.right_shifts import undo_pushes
from hfsdsl.search.kernels.materials.serving import count_slack
from hfsdsl.search.kernels.records.shop import BY_ARRIVAL, NEVER, NOTHING, WHOLE, Job, Shop, Step
from hfsdsl.search.kernels.timetabling.placing import advance, take_back

MOST_ROUNDS = 12  # of pushes, for one entry; then what is still wrong counts as a fault


@kernel
def comes_first(one: Step, other: Step) -> bool:
    return one.ready < other.ready or (one.ready == other.ready and one.index < other.index)


@kernel
def enqueue(shop: Shop, job: Job) -> None:
    step, heap, hole = job.latest, shop.waiting, shop.waiting_count
    if step.is_last or len(job.makes):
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
def advance_and_queue(shop: Shop, job: Job, stage: int) -> None:
    """Up to a stage. Batches that had to make room for it have moved too, and queue anew."""
    bottom = shop.depth
    advance(shop, job, stage, True)
    for depth in range(bottom, shop.depth):
        step = shop.placed[depth]
        if step is step.job.latest:
            enqueue(shop, step.job)


@kernel
def admit(shop: Shop, job: Job) -> None:
    """Lets a job in, then serves the batches that have arrived somewhere by that time."""
    until = -NEVER
    if job.is_used and len(job.makes):
        advance_and_queue(shop, job, len(job.steps))
    elif job.is_used and job.latest is job.origin:
        advance_and_queue(shop, job, job.latest.stage + 1)
        until = job.latest.start
    if shop.position == shop.length - 1:
        until = NEVER
    while shop.waiting_count and shop.waiting[0].ready <= until:
        step = dequeue(shop)
        if step is step.job.latest:
            advance_and_queue(shop, step.job, step.stage + 1)


@kernel
def checksum(step: Step) -> int:
    times = 1021 * step.start + 31 * (step.end + step.setup_start) + step.heads
    times += 128 * step.setup + 8192 * step.first_seat
    mixed = (times + 524_287 * step.node.unit.index + step.job.mass + step.job.salt) & (2**31 - 1)
    return mixed * (mixed ^ step.job.salt)


@kernel
def make_the_rest(shop: Shop) -> None:
    """The batches for stock that nothing has needed."""
    shop.is_closing = True
    for item in shop.items:
        for supply in item.makes:
            if supply.amount and not supply.is_in:
                job = shop.jobs[supply.job]
                advance(shop, job, len(job.steps), True)
    shop.is_closing = False


@kernel
def waiting_at(shop: Shop, position: int) -> int:
    """The salt of an entry's job if that is for stock and has yet to begin, or else 0."""
    job = shop.sequence[position].job
    waits = len(job.makes) > 0 and job.is_used and job.latest is shop.blank
    return job.salt + job.index if waits and not is_only_pulled(shop, job) else 0


@kernel
def release_waiting(shop: Shop) -> int:
    """Batches for stock that could not begin at their entry do so, in turn, as soon as they can.

    Returns the change in the checksum of those that wait.
    """
    first = shop.queues[shop.position]
    while first <= shop.position and shop.reading == WHOLE:
        if waiting_at(shop, first) and first < shop.position:
            job = shop.sequence[first].job
            advance(shop, job, len(job.steps), True)
        if waiting_at(shop, first):
            break
        first += 1
    shop.queues[shop.position + 1] = first
    return waiting_at(shop, shop.position) * (shop.position + 1)


@kernel
def play_entry(shop: Shop) -> None:
    step = shop.sequence[shop.position]
    if shop.reading == BY_ARRIVAL:
        admit(shop, step.job)
    elif step.job.is_used:
        advance(shop, step.job, step.stage, shop.keeps_ties)


@kernel
def close_entry(shop: Shop, bottom: int, mark: int) -> None:
    """Adds the steps from a depth on to the checksum."""
    mark ^= shop.marks[shop.position]
    for depth in range(bottom, shop.depth):
        mark ^= checksum(shop.placed[depth])
    shop.position += 1
    shop.marks[shop.position] = mark


@rare
def play_with_materials(shop: Shop) -> None:
    bottom, shop.attempts[shop.position] = shop.depth, shop.attempt
    play_entry(shop)
    mark = release_waiting(shop)
    if shop.position == shop.length - 1 and shop.share_cut == 0:
        make_the_rest(shop)
    close_entry(shop, bottom, mark)


@kernel
def unwind(shop: Shop, position: int) -> None:
    while shop.depth and shop.placed[shop.depth - 1].position >= position:
        take_back(shop)
    shop.position, shop.waiting_count = position, 0
    if shop.reading == BY_ARRIVAL:
        for job in shop.jobs:
            if job.latest is not job.origin:
                enqueue(shop, job)


@rare
def play_with_pushes(shop: Shop) -> None:
    """Places one more entry, and again all those from the first whose steps it pushes."""
    frontier, rounds = shop.position, 0
    if frontier == 0:
        for item in shop.items:
            take_stock(shop, item)
        for order in shop.orders:
            count_slack(shop, order)
    while shop.position <= frontier:
        shop.frontier, shop.redo = frontier if rounds < MOST_ROUNDS else NOTHING, NEVER
        play_with_materials(shop)
        if shop.redo < NEVER:
            unwind(shop, shop.redo)
            rounds += 1
    shop.frontier = NOTHING


@kernel
def play(shop: Shop, position: int) -> None:
    """Places the sequence up to, but not including, an entry."""
    while shop.position < position:
        if shop.has_materials:
            play_with_pushes(shop)
        else:
            bottom = shop.depth
            play_entry(shop)
            close_entry(shop, bottom, 0)


@kernel
def rewind(shop: Shop, position: int) -> None:
    if position < shop.position:
        unwind(shop, undo_pushes(shop, position))
        while shop.position < position:
            play_with_materials(shop)
