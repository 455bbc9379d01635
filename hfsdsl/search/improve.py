"""Local search under a deadline, trading plans with whoever else works on the problem."""

from contextlib import suppress
from random import Random
from threading import Event

from hfsdsl.plant.problem import Problem
from hfsdsl.search.buffered import search_classic, search_lanes
from hfsdsl.search.building import NoRoute
from hfsdsl.search.campaign import Campaign
from hfsdsl.search.exchange import Exchange
from hfsdsl.search.keeper import Keeper
from hfsdsl.search.lines import search_line
from hfsdsl.search.native import library
from hfsdsl.search.pace import Pace
from hfsdsl.search.structure import Textbook, textbook

# Shares of the time that is left.
ORDER_SHARE = 0.7  # for the order of whole batches, where stages may then part from it
CLASSIC_SHARE = 0.85
LAST_SHARE = 0.3  # for the later levels, which the fast paths do not look at

TINY_SHOP = 8  # batches; the general search soon has the best plan of so few
LONGEST_ROUND = 600.0  # seconds


def improve(
    problem: Problem, exchange: Exchange, *, worker: int, seed: int, deadline: float, stop: Event
) -> None:
    """Returns at the deadline or when stopped. Several workers may run at once, in threads.

    Until the compiled kernels are in the cache, the same search runs in plain Python.
    """
    if not problem.batch_count:
        return
    with suppress(NoRoute):
        if not library.is_ready():
            pace = Pace(deadline, stop, yields=library.is_ready)
            _search(Keeper(problem, exchange, f"{seed}/{worker}", pace, compiled=False))
        if library.is_ready():
            pace = Pace(deadline, stop)
            _search(Keeper(problem, exchange, f"{seed}/{worker}", pace, compiled=True))


def _search(keeper: Keeper) -> None:
    random = Random(keeper.seed)
    while not keeper.pace.is_over:
        pace = keeper.pace.within(LONGEST_ROUND)
        shop = textbook(keeper.annealer().layout)
        if shop and len(shop.jobs) > TINY_SHOP and (shop.is_line or shop.has_buffers):
            has_more = len(keeper.problem.plant.objective) > 1 or keeper.problem.previous
            _fast_paths(shop, keeper, pace.share(1 - LAST_SHARE) if has_more else pace, random)
            Campaign(keeper, pace, random).polish_best()
        else:
            Campaign(keeper, pace, random).run()


def _fast_paths(shop: Textbook, keeper: Keeper, pace: Pace, random: Random) -> None:
    if shop.is_line:
        search_line(shop, keeper, pace.share(ORDER_SHARE if shop.has_buffers else 0.95), random)
    elif shop.is_classic:
        search_classic(shop, keeper, pace.share(CLASSIC_SHARE), random)
    else:
        Campaign(keeper, pace.share(ORDER_SHARE), random).run()
    if shop.has_buffers:
        search_lanes(shop, keeper, pace, random)
