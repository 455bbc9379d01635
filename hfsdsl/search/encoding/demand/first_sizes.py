"""How many batches a lot has room for, and the sizes that they have before any search."""

from collections.abc import Sequence

from hfsdsl.plant.ir import Stock
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.search.kernels.records.shop import NOTHING, Job, Order, RouteGraph

MOST_VARIED, MOST_SUMS = 12, 500  # batches, and totals of theirs, that are tried for the least


def room_for(problem: Problem, lot: Lot) -> int:
    """How many batches the search may give a lot. Each order or draw may need its own."""
    plant, product, more = problem.plant, lot.order.product, len(lot.shares)
    if plant.is_for_stock(lot.order.name) and plant.stock.get(product, Stock()).keeps:
        users = {p for p, lines in plant.recipes.items() if any(x.item == product for x in lines)}
        more = sum(other.fewest for other in problem.lots if other.order.product in users)
    return min(lot.most, 2 * lot.fewest + 4 + more)


def fill(order: Order, jobs: Sequence[Job], kilogram: int, *, draws: bool) -> bool:
    """The fewest batches: the largest there are, and a last one that is just large enough.

    Those that draw on stock hold as little as they can, since it may be counted on.
    Returns whether they are enough.
    """
    left = order.mass
    for number, job in enumerate(jobs):
        fitting = (graph for graph in job.graphs if graph.high >= left > 0)
        job.graph = next(fitting, job.graphs[-1])
        job.mass = job.graph.low if order.mass == NOTHING else job.graph.high
        job.is_used = number < order.fewest or job.is_needed or left > 0
        left -= job.mass * job.is_used
    used = [job for job in jobs if job.is_used]
    if order.mass > 0 and left < 0:
        if draws and sum(job.graph.low for job in used) > order.mass:
            _choose_leanest(used[-MOST_VARIED:], -left)
        over = sum(job.mass for job in used) - order.mass
        for job in reversed(used):
            cut = min(over // kilogram * kilogram, job.mass - job.graph.low)
            job.mass, over = job.mass - cut, over - cut
    return left <= 0


def _choose_leanest(jobs: Sequence[Job], over: int) -> None:
    """A subset sum: the graphs that can hold the least, and still fall short by `over` at most."""
    wanted = sum(job.mass for job in jobs) - over
    ahead = sum(job.graphs[-1].high for job in jobs)
    sums: dict[tuple[int, int], tuple[RouteGraph, ...]] = {(0, 0): ()}
    for job in jobs:
        ahead -= job.graphs[-1].high
        sums = {
            (low + graph.low, high + graph.high): (*graphs, graph)
            for (low, high), graphs in sorted(sums.items(), key=lambda e: -e[0][1])[:MOST_SUMS]
            for graph in job.graphs
            if high + graph.high + ahead >= wanted
        }
    for job, graph in zip(jobs, sums[min(sums)], strict=True):
        job.graph, job.mass = graph, graph.high
