"""Local search under a deadline, trading plans with whoever else works on the problem."""

from contextlib import suppress
from random import Random
from threading import Event

from hfsdsl.budget import Budget, Share
from hfsdsl.plant.problem import Problem
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.multi_start import MultiStart
from hfsdsl.search.encoding.encoder import NoRoute
from hfsdsl.search.exchange import Exchange
from hfsdsl.search.flow_shop.buffered import search_by_stage, search_classic
from hfsdsl.search.flow_shop.permutation import search_line
from hfsdsl.search.flow_shop.recognition import Textbook, textbook
from hfsdsl.search.native import library

TINY_SHOP = 8  # batches; the general search soon has the best plan of so few
LONGEST_ROUND = 600.0  # seconds


def improve(
    problem: Problem,
    exchange: Exchange,
    *,
    worker: int,
    seed: int,
    deadline: float,
    stop: Event,
    ties_only: bool = False,
) -> None:
    """Returns at the deadline or when stopped. Several workers may run at once, in threads.

    With `ties_only`, the objective's own levels are taken to be at their best already.
    Without the compiled kernels, the same search runs in plain Python.
    """
    if not problem.batch_count:
        return
    with suppress(NoRoute):
        budget, compiled = Budget(deadline, stop), isinstance(library.load(), library.Library)
        elite = Elite(problem, exchange, f"{seed}/{worker}", budget, compiled=compiled)
        if ties_only:
            MultiStart(elite, budget, Random(elite.seed)).break_ties()
        else:
            _search(elite)


def _search(elite: Elite) -> None:
    random = Random(elite.seed)
    while not elite.budget.is_over:
        budget = elite.budget.within(LONGEST_ROUND)
        shop = textbook(elite.annealer().encoded)
        if shop and len(shop.jobs) > TINY_SHOP and (shop.is_line or shop.has_buffers):
            has_more = len(elite.problem.plant.objective) > 1 or elite.problem.previous
            _fast_paths(
                shop, elite, budget.share(1 - Share.LATER_LEVELS) if has_more else budget, random
            )
            MultiStart(elite, budget, random).polish_best()
        else:
            MultiStart(elite, budget, random).run()


def _fast_paths(shop: Textbook, elite: Elite, budget: Budget, random: Random) -> None:
    if shop.is_line:
        share = Share.BATCH_ORDER if shop.has_buffers else Share.UNBUFFERED_LINE
        search_line(shop, elite, budget.share(share), random)
    elif shop.is_classic:
        search_classic(shop, elite, budget.share(Share.CLASSIC_SHOP), random)
    else:
        MultiStart(elite, budget.share(Share.BATCH_ORDER), random).run()
    if shop.has_buffers:
        search_by_stage(shop, elite, budget, random)
