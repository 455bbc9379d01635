"""The job that has to move on before another can: to supply it, empty its unit or end an order.

A batch for stock is thus made when it is needed, unless its own entry in the sequence comes first.
"""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.materials.availability import (
    excess_with,
    holds_stock,
    is_due,
    is_stuck,
    stocked_from,
)
from hfsdsl.search.kernels.materials.serving import awaited_job, orders_ready
from hfsdsl.search.kernels.records.shop import BY_STEP, NEVER, NOTHING, Job, RouteNode, Shop
from hfsdsl.search.kernels.records.stock import Item

MOST_CANDIDATES = 24  # that are looked at, which keeps a timetable linear


@kernel
def was_seen(shop: Shop, job: Job) -> bool:
    """Whether an entry that is placed, or being placed, has looked at a job's choices."""
    return job.seen_at <= shop.position and job.seen_in > shop.attempts[job.seen_at]


@kernel
def see(shop: Shop, job: Job) -> None:
    job.chain = shop.chain
    if not was_seen(shop, job):
        job.seen_at, job.seen_in = shop.position, shop.attempt


@kernel
def next_maker(shop: Shop, item: Item) -> int:
    """The job that is nearest to making more of an item, or NOTHING.

    One whose start is pinned may lie far ahead, so it is begun here only if no other is left.
    """
    best, pinned, looked = NOTHING, NOTHING, 0
    for place in range(item.next_make, len(item.makes)):
        supply = item.makes[place]
        if supply.is_in or supply.amount == 0:
            item.next_make += int(place == item.next_make)
            continue
        latest, looked = shop.jobs[supply.job].latest, looked + 1
        if latest is shop.blank and shop.jobs[supply.job].may_be_called:
            pinned = supply.job if pinned == NOTHING else pinned
        elif best == NOTHING:
            best = supply.job
        elif latest is not shop.blank:
            rival = shop.jobs[best].latest
            best = supply.job if rival is shop.blank or latest.ready < rival.ready else best
        if looked == MOST_CANDIDATES:
            break
    return pinned if best == NOTHING else best


@kernel
def next_drawer(shop: Shop, item: Item) -> int:
    """An urgent job that has yet to draw on an item; if there is one, one that needs no more."""
    best, looked = NOTHING, 0
    for place in range(item.next_draw, len(item.draws)):
        draw = item.draws[place]
        if draw.step != NOTHING or draw.amount == 0:
            item.next_draw += int(place == item.next_draw)
        elif shop.jobs[draw.job].chain != shop.chain and not shop.jobs[draw.job].latest.is_last:
            if stocked_from(shop, draw, 0, True) < NEVER:
                return draw.job
            best, looked = draw.job if best == NOTHING else best, looked + 1
            if looked == MOST_CANDIDATES:
                break
    return best


@kernel
def supplier(shop: Shop, job: Job, stage: int, time: int) -> int:
    """A job that has to make what this one's next step draws, or NOTHING."""
    for draw in job.draws:
        item = draw.item
        if len(item.makes) == 0 or not is_due(shop, draw, job.latest, stage):
            continue
        if stage == NOTHING and item.has_deliveries:
            continue
        if stocked_from(shop, draw, time, False) == NEVER:
            index = next_maker(shop, item)
            is_short = not item.has_deliveries or stocked_from(shop, draw, time, True) == NEVER
            if index != NOTHING and (is_short or may_forestall(shop, shop.jobs[index])):
                return index
    return NOTHING


@kernel
def may_forestall(shop: Shop, maker: Job) -> bool:
    """Whether a batch could be stored now, so that a draw need not wait for a delivery."""
    supply = maker.makes[0]
    if supply.item.room < NEVER and excess_with(supply, 0) > supply.amount:
        return False
    is_free = not supply.item.is_held
    for node in maker.graph.nodes:
        is_free |= node.may_finish and not holds_stock(node.unit.last)
    return is_free


@rare
def first_supplier(shop: Shop, job: Job) -> Job:
    """Follows the first draws down the recipes, which takes no choice of units."""
    while True:
        see(shop, job)
        has_waits = len(job.order.after) > 0 or job.order.has_waits or job.leader is not job
        if job.latest is not shop.blank or has_waits:
            return job
        index = supplier(shop, job, NOTHING, job.earliest)
        if index == NOTHING or shop.jobs[index].chain == shop.chain:
            return job
        job = shop.jobs[index]


@kernel
def needed_first(shop: Shop, job: Job, node: RouteNode, time: int) -> Job:
    """The job that goes before a step which could start at some time, or else the job itself."""
    index = NOTHING
    if job.latest is shop.blank and orders_ready(shop, job, time) == NEVER:
        index = awaited_job(shop, job)
    if index == NOTHING and is_stuck(node.unit):
        index = next_drawer(shop, node.unit.last.stores[0].item)
    if index == NOTHING:
        index = supplier(shop, job, node.unit.stage, time)
    return job if index == NOTHING or shop.jobs[index].chain == shop.chain else shop.jobs[index]


@kernel
def ends_when_needed(shop: Shop, item: Item, node: RouteNode) -> bool:
    """Whether a batch's last step is never placed by its own entry, as it would hold or spoil."""
    is_costly = node.unit.holds_stock or item.keeps < NEVER
    is_whole = shop.reading != BY_STEP or shop.keeps_ties
    return node.may_finish and is_costly and is_whole and not item.has_deliveries


@kernel
def is_only_pulled(shop: Shop, job: Job) -> bool:
    """Whether its place in the sequence is no matter."""
    found = len(job.makes) > 0 and not job.may_be_called
    for index in range(len(job.graph.firsts) if found else 0):
        found &= ends_when_needed(shop, job.makes[0].item, job.graph.firsts[index])
    return found


@kernel
def had_better_wait(shop: Shop, job: Job, node: RouteNode) -> bool:
    """Whether a batch for stock leaves its next step until it is needed."""
    supply, last = job.makes[0], node.unit.last
    if holds_stock(last) or (last.release == NEVER and len(last.job.makes) > 0):
        return True
    if not node.may_finish:
        return False
    if ends_when_needed(shop, supply.item, node):
        return True
    return supply.item.room < NEVER and excess_with(supply, last.release) > 0
