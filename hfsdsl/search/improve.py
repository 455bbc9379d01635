"""Local search under a deadline, trading plans with whoever else works on the problem."""

from threading import Event

from hfsdsl.plant.problem import Problem
from hfsdsl.search.building import NoRoute
from hfsdsl.search.campaign import Campaign
from hfsdsl.search.exchange import Exchange
from hfsdsl.search.keeper import Keeper
from hfsdsl.search.native import library
from hfsdsl.search.pace import Pace


def improve(
    problem: Problem, exchange: Exchange, *, worker: int, seed: int, deadline: float, stop: Event
) -> None:
    """Returns at the deadline or when stopped. Several workers may run at once, in threads."""
    if not problem.batch_count:
        return
    if not library.is_ready():
        _search(
            problem, exchange, f"{seed}/{worker}", Pace(deadline, stop, library.is_ready), False
        )
    if library.is_ready():
        _search(problem, exchange, f"{seed}/{worker}", Pace(deadline, stop), True)


def _search(problem: Problem, exchange: Exchange, seed: str, pace: Pace, compiled: bool) -> None:
    if pace.is_over:
        return
    try:
        Campaign(Keeper(problem, exchange, seed, compiled), pace, seed).run()
    except NoRoute:
        return
