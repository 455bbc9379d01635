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
from hfsdsl.search.flow_shop.fast_paths import search_fast_paths
from hfsdsl.search.native import library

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
    """Local search: offers better and better plans to the exchange.

    Returns at the deadline or when stopped. Several workers may run at once, in threads.

    With `ties_only`, the objective's own levels are taken to be at their best already. Without the
    compiled kernels, the same search runs in plain Python.
    """
    if not problem.batch_count:
        return
    with suppress(NoRoute):
        budget, compiled = Budget(deadline, stop), library.is_available()
        elite = Elite(problem, exchange, f"{seed}/{worker}", budget, compiled=compiled)
        if ties_only:
            MultiStart(elite, budget, Random(elite.seed)).break_ties()
        else:
            _search(elite)
        elite.hand_in()


def _search(elite: Elite) -> None:
    random = Random(elite.seed)
    while not elite.budget.is_over:
        budget = elite.budget.within(LONGEST_ROUND)
        has_more = len(elite.problem.plant.objective) > 1 or elite.problem.previous
        first_level = budget.share(1 - Share.LATER_LEVELS) if has_more else budget
        if search_fast_paths(elite, first_level, random):
            MultiStart(elite, budget, random).polish_best()
        else:
            MultiStart(elite, budget, random).run()
