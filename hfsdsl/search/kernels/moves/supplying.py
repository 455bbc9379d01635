"""Moves on the batches for stock, and on who is served from shared batches."""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.materials.serving import ranked
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.records.shop import ANY, NEVER, NOTHING, Job, Order, RouteGraph, Shop
from hfsdsl.search.kernels.records.stock import Item
from hfsdsl.search.kernels.search_state import Search, keep_ranking, touch

MOST_AWAITED = 3  # orders that a shared batch may be made to wait for
AGAINST_DATES = 8  # a ranking against the dates is tried so much less often, or it would drift


@kernel
def balance(shop: Shop, item: Item) -> int:
    """What there will be of an item, less what will be drawn."""
    total = item.opening
    for supply in item.makes:
        job = shop.jobs[supply.job]
        total += supply.per_mass * job.mass if job.is_used else 0
    for draw in item.draws:
        job = shop.jobs[draw.job]
        total -= draw.fixed + draw.per_mass * job.mass if job.is_used else 0
    return total


@kernel
def used_count(lot: Order) -> int:
    count = 0
    for job in lot.jobs:
        count += int(job.is_used and len(job.graphs) > 0)
    return count


@kernel
def mass_for(shop: Shop, graph: RouteGraph, wanted: int) -> int:
    """The least that reaches a wanted mass, or else the most."""
    whole = (max(wanted, 0) + shop.kilogram - 1) // shop.kilogram * shop.kilogram
    return min(max(whole, graph.low), graph.high)


@kernel
def set_size(search: Search, job: Job, graph: RouteGraph, mass: int) -> None:
    touch(search, job)
    if graph is not job.graph:
        for step in job.steps:
            step.pin = ANY
    job.graph, job.mass, job.is_used = graph, mass, True


@kernel
def refit(search: Search, job: Job, wanted: int) -> None:
    """Gives a job the least size that reaches a wanted mass, or else the largest."""
    graph, mass = job.graph, mass_for(search.shop, job.graph, wanted)
    for other in job.graphs:
        size = mass_for(search.shop, other, wanted)
        if wanted <= size < mass or (mass < wanted and size > mass):
            graph, mass = other, size
    if mass != job.mass or not job.is_used:
        set_size(search, job, graph, mass)


@kernel
def cover(search: Search, item: Item, trims: bool) -> None:
    """Lets the jobs that the move has not changed make what is drawn and, if asked, no more."""
    lot, over = search.shop.orders[item.lot], balance(search.shop, item)
    used, start = used_count(lot), below(search.rng, len(lot.jobs))
    for offset in range(2 * len(lot.jobs)):
        job = lot.jobs[(start + offset) % len(lot.jobs)]
        is_wanted = job.is_used if offset < len(lot.jobs) else over < 0
        if over == 0 or (over > 0 and not trims):
            return
        if not is_wanted or len(job.graphs) == 0 or (job.is_touched and offset < len(lot.jobs)):
            continue
        per_mass = job.makes[0].per_mass
        over -= per_mass * job.mass if job.is_used else 0
        if over >= 0 and used > lot.fewest and not job.is_needed:
            touch(search, job)
            job.is_used, used = False, used - 1
        else:
            refit(search, job, -(over // per_mass))
            over += per_mass * job.mass


@rare
def cover_draws(search: Search) -> None:
    """After a change of sizes, from the top of the recipes down."""
    for item in search.shop.items:
        if item.lot != NOTHING:
            may_be_lost = item.is_held or item.keeps < NEVER
            cover(search, item, not may_be_lost or below(search.rng, 2) == 0)


@rare
def resize_freely(search: Search, job: Job) -> bool:
    """For stock, and for lots that may split: the timetable tells if the sizes will do."""
    rng, lot = search.rng, job.order
    if job.is_used and not job.is_needed and used_count(lot) > lot.fewest and below(rng, 2):
        touch(search, job)
        job.is_used = False
        return True
    graph = job.graphs[below(rng, len(job.graphs))]
    reach = min((graph.high - graph.low) // search.shop.kilogram, 2**30)
    change = (below(rng, (reach >> below(rng, 6)) + 1) + 1) * (2 * below(rng, 2) - 1)
    mass = mass_for(search.shop, graph, job.mass + change * search.shop.kilogram)
    is_new = mass != job.mass or graph is not job.graph or not job.is_used
    set_size(search, job, graph, mass)
    return is_new


@kernel
def urgency(order: Order) -> int:
    return min(order.due, order.deadline)


@rare
def rerank(search: Search, job: Job) -> bool:
    """Another order goes first in a job's lot, or the job waits for more or fewer of them."""
    shop, lot = search.shop, job.order
    if len(lot.shares) < 2:
        return False
    if lot.has_waits and below(search.rng, 2):
        touch(search, job)
        job.waits_for = (job.waits_for + 1 + below(search.rng, MOST_AWAITED)) % (MOST_AWAITED + 1)
        return True
    source = below(search.rng, len(lot.shares))
    reach = min(len(lot.shares) - 1, 1 << below(search.rng, 8))
    target = source + (1 + below(search.rng, reach)) * (2 * below(search.rng, 2) - 1)
    target, step = min(max(target, 0), len(lot.shares) - 1), 1 if target > source else -1
    put_off = urgency(ranked(shop, lot, target)) - urgency(ranked(shop, lot, source))
    if source == target or (put_off * step > 0 and below(search.rng, AGAINST_DATES)):
        return False
    keep_ranking(search)
    while source != target:
        at = lot.first_rank + source
        shop.ranking[at], shop.ranking[at + step] = shop.ranking[at + step], shop.ranking[at]
        source += step
    return True
