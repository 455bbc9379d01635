"""Local search under a deadline, trading plans with whoever else works on the problem."""

from contextlib import suppress
from random import Random
from threading import Event

from hfsdsl.budget import Budget, Share
from hfsdsl.plant.problem import Problem
from hfsdsl.search.buffered import search_classic, search_lanes
from hfsdsl.search.building import NoRoute
from hfsdsl.search.campaign import Campaign
from hfsdsl.search.exchange import Exchange
from hfsdsl.search.keeper import Keeper
from hfsdsl.search.lines import search_line
from hfsdsl.search.native import library
from hfsdsl.search.structure import Textbook, textbook

TINY_SHOP = 8  # batches; the general search soon has the best plan of so few
LONGEST_ROUND = 600.0  # seconds


def improve(
    problem: Problem, exchange: Exchange, *, worker: int, seed: int, deadline: float, stop: Event
) -> None:
    """Returns at the deadline or when stopped. Several workers may run at once, in threads.

    Without the compiled kernels, the same search runs in plain Python.
    """
    if not problem.batch_count:
        return
    with suppress(NoRoute):
        budget, compiled = Budget(deadline, stop), isinstance(library.load(), library.Library)
        _search(Keeper(problem, exchange, f"{seed}/{worker}", budget, compiled=compiled))


def _search(keeper: Keeper) -> None:
    random = Random(keeper.seed)
    while not keeper.budget.is_over:
        budget = keeper.budget.within(LONGEST_ROUND)
        shop = textbook(keeper.annealer().layout)
        if shop and len(shop.jobs) > TINY_SHOP and (shop.is_line or shop.has_buffers):
            has_more = len(keeper.problem.plant.objective) > 1 or keeper.problem.previous
            _fast_paths(
                shop, keeper, budget.share(1 - Share.LATER_LEVELS) if has_more else budget, random
            )
            Campaign(keeper, budget, random).polish_best()
        else:
            Campaign(keeper, budget, random).run()


def _fast_paths(shop: Textbook, keeper: Keeper, budget: Budget, random: Random) -> None:
    if shop.is_line:
        share = Share.BATCH_ORDER if shop.has_buffers else Share.UNBUFFERED_LINE
        search_line(shop, keeper, budget.share(share), random)
    elif shop.is_classic:
        search_classic(shop, keeper, budget.share(Share.CLASSIC_SHOP), random)
    else:
        Campaign(keeper, budget.share(Share.BATCH_ORDER), random).run()
    if shop.has_buffers:
        search_lanes(shop, keeper, budget, random)
