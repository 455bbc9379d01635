"""Random plants together with their true optimum."""

import os
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

import hfsdsl
from hfsdsl.plant.ir import Plant
from tests.support.plants.random_plants import paper_plant, random_plant
from tests.support.reference.brute_force import Optimum, TooManyPlans, optimum

EFFORT = 1500
# A proof ends a run long before this; it is only so that a slow machine still gets there.
SECONDS = 120


@dataclass(frozen=True)
class Known:
    text: str
    plant: Plant
    best: Optimum | None
    batching: str = "fewest"


def seeds(count):
    """`HFSDSL_SEEDS=100-300` puts other, or more, seeds in place of the few that CI runs."""
    first, _, last = os.environ.get("HFSDSL_SEEDS", f"0-{count - 1}").partition("-")
    return range(int(first), int(last or first) + 1)


@cache
def known(seed, *, feasible=None, paper=False, batching="fewest", **rules):
    """The first plant of a seed's series that brute force settles quickly, and as asked."""
    for number in range(1000 * seed, 1000 * (seed + 1)):
        text = paper_plant(number) if paper else random_plant(number, batching=batching, **rules)
        plant = hfsdsl.loads(text)
        with suppress(TooManyPlans):
            best = optimum(plant, batching, effort=EFFORT)
            if feasible in (None, best is not None):
                return Known(text, plant, best, batching)
    raise LookupError("no such plant")
