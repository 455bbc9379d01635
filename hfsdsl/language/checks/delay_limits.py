"""What keeps work from being put off for ever: deadlines, pins and last hours."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from fractions import Fraction

from hfsdsl.language.checks.routes import ProductRoutes
from hfsdsl.plant.concepts.routes import Network, fewest_batches, largest_batch
from hfsdsl.plant.ir import Operator, Order, Plant, Unit


@dataclass(frozen=True)
class DelayGroup:
    """Batches that a delay treats alike."""

    product: str
    count: int
    has_due: bool
    weight: Fraction
    has_deadline: bool
    pinned_stage: int | None = None  # where a pin fixes the start; -1 for the first step


def batch_groups(plant: Plant, routes: ProductRoutes) -> list[DelayGroup]:
    """The fewest batches of all orders that can be made."""
    alike: dict[tuple[str, bool, bool], list[Order]] = {}
    for order in plant.orders:
        if (order.amount or order.batches) and routes[order.product]:
            key = (order.product, bool(order.due and order.weight), bool(order.deadline))
            alike.setdefault(key, []).append(order)
    groups = []
    starts = defaultdict[str, dict[str | None, int]](dict)  # pinned stages, by order and batch
    for pin in (pin for pin in plant.pins if pin.at is not None):
        stage = plant.stage_index[pin.stage] if pin.stage else -1
        starts[pin.order][pin.batch] = max(stage, starts[pin.order].get(pin.batch, -1))
    for (product, has_due, has_deadline), orders in alike.items():
        largest = largest_batch(plant, product, routes[product])
        count = sum(fewest_batches(order, largest) for order in orders)
        weight = Fraction(sum(order.weight for order in orders))
        group = DelayGroup(product, count, has_due, weight, has_deadline)
        pinned = Counter(stage for order in orders for stage in starts[order.name].values())
        if count > pinned.total():
            groups.append(replace(group, count=count - pinned.total()))
        groups += (replace(group, count=n, pinned_stage=stage) for stage, n in pinned.items())
    return groups


def is_pinned(plant: Plant, group: DelayGroup, network: Network, unit: str) -> bool:
    """Whether a pin fixes the step on this unit, or a later one."""
    if group.pinned_stage is None:
        return False
    return (
        unit in network.firsts or plant.stage_index[plant.units[unit].stage] <= group.pinned_stage
    )


def closes_for_good(plant: Plant, unit: Unit) -> bool:
    """Whether the unit, or all of a pool that it needs, has a last hour."""

    def leaves(person: Operator) -> bool:
        return bool(person.available_until) or not plant.calendar.clock_set(person.works).week

    pools = (plant.pools[crew.pool] for crew in unit.crews if crew.fewest)
    crew_leaves = any(all(leaves(plant.operators[who]) for who in pool.members) for pool in pools)
    is_overtime_only = not plant.availability.on(unit.name).opens.seconds.week
    return bool(unit.available_until) or crew_leaves or is_overtime_only
