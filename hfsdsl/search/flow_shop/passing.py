"""The fast path that lets jobs pass one another in the buffers of a line, for sums of ends."""

from math import inf
from random import Random

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.annealer import Style
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.annealing.runs import cooled
from hfsdsl.search.encoding.initial_solutions import on_units
from hfsdsl.search.flow_shop.line_shop import LineShop
from hfsdsl.search.kernels.flow_shop.passing import TARGETS, Passing, StageOrder, anneal_passing
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.records.shop import BY_STEP
from hfsdsl.search.native.memory import call

HOT, COLD = 0.8, 0.08  # in what it costs to delay one job by a mean step
PENALTY = 64  # the order that it starts from keeps the deadlines, if any does
EFFORT = 2000  # steps timed in a full run, for each pair of steps


def search_passing(
    shop: LineShop, elite: Elite, budget: Budget, random: Random, plan: list[int]
) -> None:
    """Anneals each stage's own order, from one that all stages share. For one line with buffers."""
    order, size, kept = plan[:-1], shop.size, inf
    places = sorted(range(size), key=order.__getitem__)
    stages = [
        StageOrder(
            order=list(order),
            places=list(places),
            ends=[-1] * size,
            accepted_ends=[-1] * size,
            best=list(order),
            tails=[0] * (size * TARGETS),
            first=0,
            last=size - 1,
        )
        for _ in shop.routes[0]
    ]
    rng = RandomStream.seeded(random.getrandbits(32))
    search = Passing(rng, shop.lines[0].jobs, stages, PENALTY * shop.penalty, [0] * TARGETS)
    search = elite.ready_to_run(search)

    def keep_if_better() -> None:
        nonlocal kept
        if search.best_cost < kept:
            kept = search.best_cost
            orders: list[list[int]] = [[] for _ in shop.encoded.shop.units]
            for unit, stage in zip(shop.routes[0], search.stages, strict=True):
                orders[unit.index] = list(stage.best)
            start = on_units(shop.encoded, elite.annealer().first, orders)
            elite.keep_start(start, Style(reading=BY_STEP))

    scale = shop.delay_cost
    for done, effort in budget.slices(EFFORT * (size * len(stages)) ** 2):
        search.temperature = cooled(HOT, COLD, done) * scale
        call(anneal_passing, search, effort)
        if elite.is_offer_due:
            keep_if_better()
    keep_if_better()
