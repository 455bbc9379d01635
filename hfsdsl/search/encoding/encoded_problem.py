"""A shop, and the names that its numbers stand for."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, repeat
from math import gcd, lcm

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.search.kernels.records.shop import NEVER, Job, Order, Shop
from hfsdsl.search.kernels.records.stock import Item

PLAIN_SCALE = 1000


@dataclass(frozen=True)
class EncodedProblem:
    """Jobs under way come first."""

    problem: Problem
    shop: Shop
    members: list[tuple[str, ...]]  # by team
    orders: list[str]  # by job
    products: list[str]
    units: dict[str, int]
    names: dict[int, str]  # of the jobs that are under way, or pinned by name
    records: dict[str, Order]  # of the orders, by name
    kilogram: Fraction  # in the shop's masses

    @property
    def largest_number(self) -> int:
        """Of those that the kernels reckon with, roughly."""
        shop = self.shop
        graphs = {graph for job in shop.jobs for graph in (job.graph, *job.graphs)}
        nodes = [(graph.high, node) for graph in graphs for node in graph.nodes]
        return max(
            *(graph.high * len(shop.jobs) for graph in graphs),
            *(
                abs(time.fixed) * (high // time.load + 1 if time.load else 1)
                + abs(time.per_mass) * high
                + abs(time.per_head) * node.unit.most
                + time.divisor
                for high, node in nodes
                for time in (node.time, node.transfer)
            ),
            *(node.overlap_divisor * node.usual for _, node in nodes),
            *(crew.load for unit in shop.units for crew in unit.work.crews + unit.setup.crews),
            *(
                graph.high * len(lot.jobs) * lot.grains
                for lot in shop.orders
                for graph in lot.graphs
            ),
            *(_largest_amount(shop, item) for item in shop.items),
            shop.kilogram,
        )


def whole_scale(amounts: Collection[Fraction | int]) -> Fraction:
    """A factor that makes all amounts whole, and keeps them small.

    Gallons and pounds have many decimals in kilograms, but those are a factor that they share.
    """
    scale = lcm(*(amount.denominator for amount in amounts))
    common = gcd(*(amount.numerator for amount in amounts)) if scale > PLAIN_SCALE else 1
    return Fraction(scale, common)


def _largest_amount(shop: Shop, item: Item) -> int:
    def most(job: int) -> int:
        return max(graph.high for graph in (shop.jobs[job].graph, *shop.jobs[job].graphs))

    drawn = sum(draw.fixed + draw.per_mass * (most(draw.job) + 1) for draw in item.draws)
    made = sum(supply.amount + supply.per_mass * most(supply.job) for supply in item.supplies)
    return max(drawn, made, item.received, item.room * (item.room != NEVER))


def paired(encoded: EncodedProblem, plan: Plan) -> Iterator[tuple[list[Job], list[Batch]]]:
    """A plan's batches beside the jobs that may stand for them, grouped as the score does.

    Those that are pinned by name come first in both.
    """
    problem, jobs = encoded.problem, defaultdict(list)
    names = chain((batch.name for batch in problem.under_way), repeat(""))
    for job, order, name in zip(encoded.shop.jobs, encoded.orders, names, strict=False):
        jobs[order, name].append(job)
    for key, batches in problem.grouped(plan).items():
        if key in jobs:
            pinned = {encoded.names.get(job.index): n for n, job in enumerate(jobs[key])}
            yield jobs[key], sorted(batches, key=lambda batch: pinned.get(batch.name, len(pinned)))
