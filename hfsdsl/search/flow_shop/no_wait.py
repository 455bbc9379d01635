"""The fast path for the makespan of a no-wait line: an asymmetric travelling salesman problem.

The cities are the jobs and the line's edge. The distance from one job to another is the least time
between their starts.
"""

from random import Random

import numpy as np
from numpy.typing import NDArray

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import cooled
from hfsdsl.search.flow_shop.line_plans import BestPlan
from hfsdsl.search.flow_shop.line_shop import LineShop
from hfsdsl.search.kernels.flow_shop.flow_line import Line
from hfsdsl.search.kernels.flow_shop.tour import Tour, anneal_tour
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.native.memory import call

HOT, COLD = 0.07, 0.015  # in mean step lengths
EFFORT = 1500  # moves in a full run, for each pair of jobs
NEAREST = 10  # successors that a move considers for each city
DRAWS = 20  # of those, in a run
BALANCING_ROUNDS = 60


def search_no_wait(shop: LineShop, elite: Elite, budget: Budget, random: Random) -> None:
    """Annealing runs, each from where the last one ended, until the budget is over."""
    best, scale = BestPlan(shop, elite), shop.mean_time
    distances, cities = _distances(shop.lines[0]), best.plan
    length = int(distances[cities, np.roll(cities, -1)].sum())
    odds = _soft_assignment(distances / (HOT * scale))
    tour = Tour(
        rng=RandomStream.seeded(random.getrandbits(32)),
        distances=distances.tolist(),
        nearest=_successors(odds, random),
        cities=list(cities),
        places=np.argsort(cities).tolist(),
        scratch=list(cities),
        best=list(cities),
        length=length,
        best_length=length,
    )
    tour = elite.ready_to_run(tour)

    def keep() -> None:
        cities = list(tour.best)
        first = cities.index(shop.size) + 1
        best.keep(tour.best_length, cities[first:] + cities[:first])

    while not budget.is_over:
        draws = 0
        for done, effort in budget.slices(EFFORT * shop.size**2):
            if done * DRAWS > draws:
                draws = int(done * DRAWS) + 1
                for own, drawn in zip(tour.nearest, _successors(odds, random), strict=True):
                    own[:] = drawn
            tour.temperature = cooled(HOT, COLD, done) * scale
            call(anneal_tour, tour, effort)
            if elite.is_offer_due:
                keep()
        keep()


def _distances(line: Line) -> NDArray[np.int64]:
    times = np.array([job.times for job in line.jobs], dtype=np.int64)
    ends, products = times.cumsum(axis=1), [job.product for job in line.jobs]
    rows = {id(job.setups): job.setups for job in line.jobs}  # most are the same list
    setups = {key: np.array(row, dtype=np.int64)[products] for key, row in rows.items()}
    starts = ends - times
    gaps = (end + setups[id(job.setups)] - starts for job, end in zip(line.jobs, ends, strict=True))
    return np.array([gap.max(axis=1) for gap in gaps])


def _soft_assignment(distances: NDArray[np.float64]) -> NDArray[np.float64]:
    """How likely each city is to follow each other, by Sinkhorn's balancing.

    By distance alone, all jobs would want the same few successors.
    """
    np.fill_diagonal(distances, np.inf)
    distances -= distances.min(axis=1, keepdims=True)
    odds: NDArray[np.float64] = np.exp(distances.min(axis=0) - distances) + 1e-30
    np.fill_diagonal(odds, 0)
    for _ in range(BALANCING_ROUNDS):
        odds /= odds.sum(axis=1, keepdims=True)
        odds /= odds.sum(axis=0)
    return odds


def _successors(odds: NDArray[np.float64], random: Random) -> list[list[int]]:
    """Drawn by their odds, so that many batches of one product do not crowd out all others."""
    draws = odds / np.random.default_rng(random.getrandbits(32)).exponential(size=odds.shape)
    nearest: list[list[int]] = np.argsort(-draws)[:, : min(NEAREST, len(odds) - 1)].tolist()
    return nearest
