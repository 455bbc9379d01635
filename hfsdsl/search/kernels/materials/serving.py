"""Which orders a shared batch serves, and when a batch may start after other orders.

A lot ranks its orders. When one of its batches starts, it serves those that may begin by then, in
that order. It waits if they leave more of it empty than the lot can spare.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.shop import NEVER, NO_FIT, NOTHING, Job, Order, Shop, Step


@kernel
def ranked(shop: Shop, lot: Order, rank: int) -> Order:
    return lot.shares[shop.ranking[lot.first_rank + rank]]


@kernel
def count_slack(shop: Shop, lot: Order) -> None:
    """For a timetable that is still empty."""
    lot.slack = 0
    for job in lot.jobs:
        lot.slack += job.mass * lot.grains if job.is_used else 0
    for share in lot.shares:
        lot.slack -= share.lacking


@kernel
def serves(shop: Shop, job: Job, order: Order) -> bool:
    found = job.order is order
    for index in range(job.first_serving, job.first_serving + job.serving_count):
        found |= shop.servings[index].order is order
    return found


@kernel
def next_for(shop: Shop, order: Order) -> int:
    """A job that has to move on before an order can end, or NOTHING."""
    for job in order.jobs:
        may_serve = order.lacking > 0 and job.latest is shop.blank
        if job.is_used and not job.latest.is_last and (may_serve or serves(shop, job, order)):
            return job.index
    return NOTHING


@kernel
def end_of_order(shop: Shop, order: Order) -> int:
    """NEVER while that is not known."""
    if next_for(shop, order) != NOTHING:
        return NEVER
    end = order.ended
    for job in order.jobs:
        if job.is_used and serves(shop, job, order):
            end = max(end, job.latest.end)
    return end


@kernel
def open_from(shop: Shop, order: Order, job: Job) -> int:
    """When a job may start if it serves an order; NEVER while that hangs on other jobs."""
    time = NEVER if order.is_pinned else order.earliest
    for share in job.reserved_for:
        time = order.earliest if share is order else time
    for other in order.after:
        time = max(time, end_of_order(shop, other))
    if order.leader != NOTHING and order.leader != job.index:
        first = shop.jobs[order.leader].latest
        while first is not shop.blank and first.earlier is not shop.blank:
            first = first.earlier
        time = NEVER if first is shop.blank else max(time, first.start)
    return time


@kernel
def awaited_for(shop: Shop, order: Order, job: Job) -> int:
    """The job that keeps another from serving an order, or NOTHING."""
    for other in order.after:
        index = next_for(shop, other)
        if index != NOTHING:
            return index
    is_led = order.leader != NOTHING and order.leader != job.index
    return order.leader if is_led and shop.jobs[order.leader].latest is shop.blank else NOTHING


@kernel
def orders_ready(shop: Shop, job: Job, time: int) -> int:
    """When a job has enough orders to start for, from a time on; NEVER if it has to await one."""
    lot = job.order
    time = max(time, open_from(shop, lot, job))
    for share in job.owns:
        time = max(time, open_from(shop, share, job))
    empty = job.mass * lot.grains
    for share in job.reserved_for:
        time = max(time, open_from(shop, share, job)) if share.lacking and empty > 0 else time
        empty -= share.lacking
    while len(lot.shares) and time < NEVER:
        empty, awaited, later, rank = job.mass * lot.grains, job.waits_for, NEVER, 0
        most_empty = min(max(lot.slack, 0), empty - 1)
        while rank < len(lot.shares) and empty > (0 if awaited else most_empty):
            share = ranked(shop, lot, rank)
            opens = open_from(shop, share, job) if share.lacking else 0
            if share.lacking and awaited and not share.is_pinned:
                time, awaited = max(time, opens), awaited - 1
            empty -= share.lacking if opens <= time else 0
            later = min(later, opens) if opens > time else later
            rank += 1
        if empty <= most_empty:
            break
        time = later
    return time


@kernel
def awaited_job(shop: Shop, job: Job) -> int:
    """For a job whose orders are not ready: the job that has to go first, or NOTHING."""
    lot = job.order
    index = awaited_for(shop, lot, job)
    for share in job.owns:
        index = awaited_for(shop, share, job) if index == NOTHING else index
    for rank in range(len(lot.shares)):
        share = ranked(shop, lot, rank)
        if share.lacking and (index == NOTHING or index == job.index):
            index = awaited_for(shop, share, job)
    return index


@kernel
def change_lacking(lot: Order, share: Order, amount: int) -> None:
    lot.begun -= int(0 < share.lacking < share.wanted)
    share.lacking += amount
    lot.begun += int(0 < share.lacking < share.wanted)


@kernel
def give(shop: Shop, job: Job, share: Order, most: int) -> int:
    """Returns the amount given."""
    amount = min(share.lacking, most)
    change_lacking(job.order, share, -amount)
    for index in range(job.first_serving, job.first_serving + job.serving_count):
        if shop.servings[index].order is share:
            shop.servings[index].amount += amount
            return amount
    serving = shop.servings[shop.served]
    serving.order, serving.amount = share, amount
    shop.served += 1
    job.serving_count += 1
    return amount


@kernel
def serve(shop: Shop, step: Step) -> None:
    """For a job's first step."""
    job, lot = step.job, step.job.order
    step.fault += NO_FIT if open_from(shop, lot, job) > step.start else 0
    if len(lot.shares) == 0:
        return
    empty, rank, job.first_serving = job.mass * lot.grains, -len(job.reserved_for), shop.served
    for index in range(len(job.owns)):
        share, most = job.owns[index], empty // (len(job.owns) - index)
        if share.lacking and most and open_from(shop, share, job) <= step.start:
            empty -= give(shop, job, share, most)
        else:
            step.fault += NO_FIT
    while empty and rank < len(lot.shares):
        share = (
            job.reserved_for[len(job.reserved_for) + rank] if rank < 0 else ranked(shop, lot, rank)
        )
        if share.lacking and open_from(shop, share, job) <= step.start:
            empty -= give(shop, job, share, empty)
        rank += 1
    job.run_empty, job.run_least, job.empty = lot.run_empty, lot.run_least, empty
    lot.run_empty, lot.run_least = lot.run_empty + empty, min(lot.run_least, job.mass * lot.grains)
    lot.slack -= empty
    if lot.slack < 0 or lot.run_empty >= lot.run_least:  # then a batch could be left out
        step.fault += NO_FIT
    if lot.begun == 0:
        lot.run_empty, lot.run_least = 0, NEVER


@kernel
def unserve(shop: Shop, job: Job) -> None:
    lot = job.order
    if job.serving_count or job.empty:
        lot.run_empty, lot.run_least = job.run_empty, job.run_least
        lot.slack, job.empty = lot.slack + job.empty, 0
    while job.serving_count:
        job.serving_count -= 1
        shop.served -= 1
        change_lacking(lot, shop.servings[shop.served].order, shop.servings[shop.served].amount)
