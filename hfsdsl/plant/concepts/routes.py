"""The routes through a plant, kept as graphs, since they multiply with the stages."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor

from hfsdsl.plant.ir import Order, Plant, Unit
from hfsdsl.plant.schedule import Batch


@dataclass(frozen=True, order=True)
class Size:
    """One exact mass or, where the two differ, any whole number of kilograms between them."""

    low: Fraction
    high: Fraction

    @property
    def is_fixed(self) -> bool:
        return self.low == self.high


@dataclass(frozen=True)
class Network:
    """All routes of one product at one size. Every unit in it lies on a whole route."""

    size: Size | None  # None where the first units have no capacity
    firsts: tuple[str, ...]
    # In stage order: where a batch may go from each unit. None means that it is finished.
    onward: Mapping[str, tuple[str | None, ...]]


def sizes(unit: Unit, product: str) -> tuple[Size | None, ...]:
    """The masses that a batch may have if it makes its first step on this unit."""
    capacity = unit.capacity.get(product)
    if capacity is None:
        return (None,)
    full = Size(capacity, capacity)
    if unit.fill is None:
        return (full,)
    low, high = max(ceil(unit.fill[0] * capacity), 1), floor(unit.fill[1] * capacity)
    if low > high:
        return (full,)
    part = Size(Fraction(low), Fraction(high))
    return (part,) if high == capacity else (part, full)


def next_units(plant: Plant, product: str, after: str | None) -> Iterator[str | None]:
    """Where `accepts`, `skip` and `connect` let a batch go after a unit, or at its very start."""
    feeds = plant.units[after].feeds if after else None
    first = plant.stage_index[plant.units[after].stage] + 1 if after else 0
    for stage in plant.stages[first:]:
        if product in stage.skip:
            continue
        for name in stage.units:
            if product in plant.units[name].time and (feeds is None or name in feeds):
                yield name
        if not stage.optional:
            return
    if after:
        yield None


def networks(plant: Plant, product: str) -> tuple[Network, ...]:
    """A network for each size that has a route; empty if the product cannot be made."""
    firsts: dict[Size | None, list[str]] = defaultdict(list)
    for name in filter(None, next_units(plant, product, None)):
        for size in sizes(plant.units[name], product):
            for part in from_each_minimum(plant, product, size):
                firsts[part].append(name)
    found = (_network(plant, product, size, names) for size, names in firsts.items())
    return tuple(network for network in found if network.firsts)


def network_after(plant: Plant, batch: Batch) -> Network:
    """The rest of the route for a batch under way, from the unit of its latest step.

    It has no `firsts` if the batch cannot make another step.
    """
    size = None if batch.amount is None else Size(batch.amount, batch.amount)
    here = batch.steps[-1].unit
    ahead = (name for name in next_units(plant, batch.product, here) if name)
    fitting = [name for name in ahead if _fits(plant.units[name], batch.product, size)]
    rest = _network(plant, batch.product, size, fitting)
    return Network(size, (here,), {here: rest.firsts, **rest.onward}) if rest.firsts else rest


def largest_mass(plant: Plant, product: str, network: Network) -> Fraction:
    """The most that a batch can hold on any route of a network that has a size."""
    size = network.size
    assert size is not None
    if size.is_fixed:
        return size.high
    room: dict[str | None, Fraction] = {None: size.high}
    for name, onward in reversed(list(network.onward.items())):
        own = plant.units[name].capacity.get(product, size.high)
        room[name] = min(Fraction(floor(own)), max(room[other] for other in onward))
    return max(room[name] for name in network.firsts)


def largest_batch(plant: Plant, product: str, among: Iterable[Network]) -> Fraction | None:
    """The most that a batch can hold in any of these networks; None if none has a size."""
    masses = (largest_mass(plant, product, network) for network in among if network.size)
    return max(masses, default=None)


def fewest_batches(order: Order, largest: Fraction | None) -> int:
    """The fewest batches that meet an order, if none holds more than `largest`."""
    return ceil(order.amount / largest) if order.amount and largest else order.batches or 0


def step_lengths(unit: Unit, product: str, size: Size | None) -> tuple[int, int]:
    """The least and the longest that a step takes, over the masses of a size and all crews."""
    masses = (size.low, size.high) if size else (None,)
    crews = (unit.crew_sizes[0], unit.crew_sizes[-1])
    lengths = [unit.time[product].seconds(kg, crew) for kg in masses for crew in crews]
    return min(lengths), max(lengths)


def from_each_minimum(plant: Plant, product: str, size: Size | None) -> Iterator[Size | None]:
    """A size, and each upper part of it that one more unit's `minimum` lets through."""
    yield size
    if size and not size.is_fixed:
        minima = {ceil(unit.minimum.get(product, 0)) for unit in plant.units.values()}
        lows = (Fraction(low) for low in sorted(minima) if size.low < low <= size.high)
        yield from (Size(low, size.high) for low in lows)


def _fits(unit: Unit, product: str, size: Size | None) -> bool:
    if size is None:
        return not unit.time[product].needs_amount and product not in unit.minimum
    return unit.minimum.get(product, 0) <= size.low <= unit.capacity.get(product, size.low)


def _network(plant: Plant, product: str, size: Size | None, firsts: Iterable[str]) -> Network:
    onward: dict[str, tuple[str | None, ...]] = {}
    for unit in reversed(list(plant.units.values())):
        if product in unit.time and _fits(unit, product, size):
            allowed = next_units(plant, product, unit.name)
            if successors := tuple(name for name in allowed if name is None or name in onward):
                onward[unit.name] = successors
    starts = tuple(name for name in firsts if name in onward)
    reached: set[str | None] = set(starts)
    for name in reversed(onward):
        if name in reached:
            reached.update(onward[name])
    return Network(size, starts, {n: onward[n] for n in reversed(onward) if n in reached})
