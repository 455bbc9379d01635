"""A shop, and the names that its numbers stand for."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, repeat

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.search.kernels.shop import Job, Shop


@dataclass(frozen=True)
class EncodedProblem:
    """Jobs under way come first."""

    problem: Problem
    shop: Shop
    members: list[tuple[str, ...]]  # by team
    orders: list[str]  # by job
    products: list[str]
    units: dict[str, int]

    @property
    def largest_number(self) -> int:
        """Of those that the kernels reckon with, roughly."""
        shop = self.shop
        graphs = {graph for job in shop.jobs for graph in (job.graph, *job.order.graphs)}
        return max(
            *(graph.high * len(shop.jobs) for graph in graphs),
            *(
                abs(node.fixed)
                + abs(node.per_mass) * graph.high
                + abs(node.per_head) * node.unit.most
                for graph in graphs
                for node in graph.nodes
            ),
            *(node.divisor for graph in graphs for node in graph.nodes),
            shop.kilogram,
        )


def paired(encoded: EncodedProblem, plan: Plan) -> Iterator[tuple[list[Job], list[Batch]]]:
    """A plan's batches beside the jobs that may stand for them, grouped as the score does."""
    problem, jobs = encoded.problem, defaultdict(list)
    names = chain((batch.name for batch in problem.under_way), repeat(""))
    for job, order, name in zip(encoded.shop.jobs, encoded.orders, names, strict=False):
        jobs[order, name].append(job)
    return ((jobs[key], batches) for key, batches in problem.grouped(plan).items() if key in jobs)
