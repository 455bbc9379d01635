"""A shop, and the names that its numbers stand for."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, repeat

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.search.kernels.shop import Job, Shop


@dataclass(frozen=True)
class Layout:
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
        ways = {way for job in shop.jobs for way in (job.way, *job.order.ways)}
        return max(
            *(way.high * len(shop.jobs) for way in ways),
            *(
                abs(stop.fixed)
                + abs(stop.per_mass) * way.high
                + abs(stop.per_head) * stop.unit.most
                for way in ways
                for stop in way.stops
            ),
            *(stop.divisor for way in ways for stop in way.stops),
            shop.kilogram,
        )


def paired(layout: Layout, plan: Plan) -> Iterator[tuple[list[Job], list[Batch]]]:
    """A plan's batches beside the jobs that may stand for them, grouped as the score does."""
    problem, jobs = layout.problem, defaultdict(list)
    names = chain((batch.name for batch in problem.under_way), repeat(""))
    for job, order, name in zip(layout.shop.jobs, layout.orders, names, strict=False):
        jobs[order, name].append(job)
    return ((jobs[key], batches) for key, batches in problem.grouped(plan).items() if key in jobs)
