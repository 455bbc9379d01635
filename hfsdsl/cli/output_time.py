"""How much of the time limit to hold back for printing and writing the plan."""

import gc
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from math import ceil
from pathlib import Path
from time import perf_counter

from hfsdsl.plant.ir import Order, Plant

# Seconds to load a format's libraries, and seconds for each step of the plan, at the usual pace.
COSTS = {
    ".json": (0.0, 0.00005),
    ".csv": (0.0, 0.00005),
    ".svg": (0.1, 0.0002),
    ".html": (0.2, 0.00045),
    ".xlsx": (0.15, 0.0004),
}
PRINTING = (0.3, 0.00013)
LARGEST_SHARE = 0.75
USUAL_SECONDS_PER_NUMBER = 2e-7
LEAST_SLOWNESS = 0.9  # so short a trial may catch a busy machine in a quiet moment


def reserve(plant: Plant, outputs: Collection[Path], time_limit: float) -> float:
    steps = len(plant.stages) * sum(_batches(plant, order) for order in plant.orders)
    costs = [PRINTING, *(COSTS.get(output.suffix.lower(), PRINTING) for output in outputs)]
    seconds = sum(once for once, _ in costs) + _slowness() * steps * sum(each for _, each in costs)
    return min(seconds, LARGEST_SHARE * time_limit)


@contextmanager
def without_garbage_collection() -> Iterator[None]:
    """Reports make many small objects, and to search them for cycles takes a third longer."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.freeze()  # there and back makes all objects old, so that no search starts at once
            gc.unfreeze()
            gc.enable()


def _slowness() -> float:
    """How many times longer than usual this machine takes to write numbers as text."""

    def trial(count: int = 2000) -> float:
        started = perf_counter()
        "".join(f"{number:,}" for number in range(count))
        return (perf_counter() - started) / count

    return max(min(trial() for _ in range(5)) / USUAL_SECONDS_PER_NUMBER, LEAST_SLOWNESS)


def _batches(plant: Plant, order: Order) -> int:
    """A guess that needs no routes: the order, in the largest first unit that takes it."""
    if order.amount is None:
        return order.batches or 0
    for stage in plant.stages:
        sizes = [plant.units[name].capacity.get(order.product) for name in stage.units]
        if largest := max(filter(None, sizes), default=0):
            return ceil(order.amount / largest)
    return 1
