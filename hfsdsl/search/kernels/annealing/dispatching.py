"""List scheduling: of the next few orders' batches, the one that can begin soonest goes first."""

from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.moves.reordering import rotate
from hfsdsl.search.kernels.records.shop import Job, Shop
from hfsdsl.search.kernels.search_state import Search, save_all
from hfsdsl.search.kernels.timetabling.sequencing import play, rewind

# What a second of each costs, against beginning a second later. A wait must cost less than that,
# or batches that begin late would win by having none.
FIRST_SETUP, SETUP, WAIT = 3.0, 0.25, 0.5


@kernel
def price_of(shop: Shop, other: int) -> float:
    """When an entry's batch would begin if it came next, with its setups and its waits."""
    bottom, position, sequence = shop.depth, shop.position, shop.sequence
    sequence[position], sequence[other] = sequence[other], sequence[position]
    play(shop, position + 1)
    price = 0.0
    for depth in range(bottom, shop.depth):
        step = shop.placed[depth]
        if depth == bottom:
            price += step.fault + step.start + FIRST_SETUP * step.setup
        else:
            price += step.fault + WAIT * (step.start - step.earlier.ready) + SETUP * step.setup
    rewind(shop, position)
    sequence[position], sequence[other] = sequence[other], sequence[position]
    return price


@kernel
def is_among(job: Job, jobs: list[Job], count: int) -> bool:
    """Whether one of the first so many has the same routes and sizes."""
    found = False
    for index in range(count):
        found |= jobs[index].graph is job.graph
    return found


@entry
def dispatch(search: Search, reach: int) -> int:
    """Reorders a sequence of whole batches, looking so many orders ahead, and saves it in `start`.

    Of batches that are alike, only the first is tried.
    """
    shop, tried = search.shop, search.travellers
    rewind(shop, 0)
    for position in range(search.size):
        least, count, orders, search.low, search.high = inf, 0, 0, position, position
        for other in range(position, search.size if shop.sequence[position].job.is_used else 0):
            job = shop.sequence[other].job
            orders += other == position or job.order is not shop.sequence[other - 1].job.order
            if orders > reach:
                break
            if job.is_used and not is_among(job, tried, count):
                tried[count], count, price = job, count + 1, price_of(shop, other)
                if price < least:
                    least, search.high = price, other
        rotate(search, search.high)
        play(shop, position + 1)
    save_all(search, search.start, search.start_sequence)
    return search.size
