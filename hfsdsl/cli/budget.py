"""How much of the time limit to hold back for printing and writing the plan."""

from collections.abc import Collection
from math import ceil
from pathlib import Path

from hfsdsl.plant.ir import Order, Plant

# Seconds to load a format's libraries, and seconds for each step of the plan.
COSTS = {
    ".json": (0.0, 0.0002),
    ".csv": (0.0, 0.0002),
    ".svg": (0.1, 0.0003),
    ".html": (0.2, 0.0016),
    ".xlsx": (0.4, 0.002),
}
PRINTING = (0.2, 0.0005)
LARGEST_SHARE = 0.5


def reserve(plant: Plant, outputs: Collection[Path], time_limit: float) -> float:
    steps = len(plant.stages) * sum(_batches(plant, order) for order in plant.orders)
    costs = [PRINTING, *(COSTS.get(output.suffix.lower(), PRINTING) for output in outputs)]
    return min(sum(once + each * steps for once, each in costs), LARGEST_SHARE * time_limit)


def _batches(plant: Plant, order: Order) -> int:
    """A guess that needs no routes: the order, in the largest first unit that takes it."""
    if order.amount is None:
        return order.batches or 0
    for stage in plant.stages:
        sizes = [plant.units[name].capacity.get(order.product) for name in stage.units]
        if largest := max(filter(None, sizes), default=0):
            return ceil(order.amount / largest)
    return 1
