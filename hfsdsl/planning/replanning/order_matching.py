"""Which of a plant's orders the batches of a saved plan belong to.

An order without `as` is known only by its place among those of its product and date, so an edit
can hand its name to another. Counting a batch towards the wrong order is worse than asking.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import isclose

from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.plant.source import Diagnostic
from hfsdsl.plant.wording import counted, listed

# The orders at the time of a saved plan, with their kilograms where those are known.
OldOrders = Mapping[str, Fraction | None]


@dataclass(frozen=True)
class _OldOrder:
    """An order of the saved plan, with its batches."""

    name: str
    amount: Fraction | None
    batches: Sequence[Batch]

    def is_as_large_as(self, order: Order) -> bool:
        if order.amount is None:
            return self.amount is None and len(self.batches) == order.batches
        if self.amount is not None:
            return isclose(self.amount, order.amount)
        masses = [batch.amount or 0 for batch in self.batches]
        return bool(masses) and sum(masses) - min(masses) < order.amount <= sum(masses)


def with_merged_orders(plant: Plant, plan: Plan) -> Plan:
    """Hands the batches of each line to the order that it has since been merged into."""
    heirs = {line.name: order.name for order in plant.orders for line in order.lines}
    return tuple(replace(b, order=heirs[b.order]) if b.order in heirs else b for b in plan)


def mismatches(plant: Plant, plan: Plan, begun: Plan, orders: OldOrders) -> Iterator[Diagnostic]:
    """An error wherever a batch that has begun cannot be given its order for certain."""
    batches: dict[str, list[Batch]] = defaultdict(list)
    for batch in plan:
        batches[batch.order].append(batch)
    old_groups: dict[str, list[_OldOrder]] = defaultdict(list)
    for name in orders or list(batches):
        if name not in plant.order_named or not plant.order_named[name].is_named:
            old_groups[_stem(name)].append(_OldOrder(name, orders.get(name), batches[name]))
    new_groups: dict[str, list[Order]] = defaultdict(list)
    for order in plant.orders:
        if not order.is_named:
            new_groups[_stem(order.name)].append(order)
        elif order.name not in orders and not batches[order.name]:
            new_groups[order.product].append(order)
            new_groups[f"{order.product}@{order.block}"].append(order)
    at_stake: dict[str, list[Batch]] = defaultdict(list)
    for batch in {batch.order: batch for batch in begun}.values():
        known = plant.order_named.get(batch.order)
        if known and known.product != batch.product:
            yield _other_product(batch, known)
        elif not (known and known.is_named) and _is_default_name(batch):
            at_stake[_stem(batch.order)].append(batch)
    for stem, started in at_stake.items():
        if not _is_certain(old_groups[stem], new_groups[stem]):
            yield _uncertain(started, new_groups[stem])


def cancellations(plant: Plant, plan: Plan, begun: Plan, now: int) -> Iterator[Diagnostic]:
    """A warning for each order that is gone though work on it goes on: it may only be renamed."""
    unfinished = {batch.order for batch in plan if batch.steps[-1].end > now}
    orphans = Counter(batch.order for batch in begun if batch.order not in plant.order_named)
    for name, count in orphans.items():
        if name in unfinished and not plant.is_for_stock(name):
            batches = counted(count, "batch")
            message = f"{name} is no longer ordered, so the {batches} begun for it will be surplus"
            hint = f'if the order has only been renamed or moved, give it `as "{name}"`'
            yield Diagnostic("order-cancelled", message, hint=hint, level="warning")


def _stem(name: str) -> str:
    return re.sub(r"#\d+$", "", name)


def _is_default_name(batch: Batch) -> bool:
    return re.sub(r"@\d{4}-\d\d-\d\d$", "", _stem(batch.order)) == batch.product


def _is_certain(old: Sequence[_OldOrder], new: Sequence[Order]) -> bool:
    """`new` has the unnamed orders of one product and date, and those whose `as` is new."""
    unnamed = {order.name: order for order in new if not order.is_named}
    if any(order.lines for order in unnamed.values()) and len(unnamed) == 1:
        return True
    names = {order.name for order in old}
    pairs = [(order, unnamed[order.name]) for order in old if order.name in unnamed]
    gone = [order for order in old if order.name not in unnamed]
    added = [order for order in unnamed.values() if order.name not in names]
    if any(before.is_as_large_as(after) for before in gone for after in new):
        return False
    resized = [(before, after) for before, after in pairs if not before.is_as_large_as(after)]
    if resized:
        return len(resized) == 1 and not gone and not added
    # An added order may have been written above an old one of its size.
    return all(
        _terms(other) == _terms(after)
        for before, after in pairs
        for other in added
        if before.is_as_large_as(other)
    )


def _terms(order: Order) -> tuple[object, ...]:
    limits = (order.due, order.deadline)
    return (order.earliest, order.weight, *(limit and limit.seconds for limit in limits))


def _other_product(batch: Batch, order: Order) -> Diagnostic:
    message = (
        f"{batch.name} has begun as {batch.product}, but {order.name} is now for {order.product}"
    )
    hint = "give the new order a name of its own with `as`; the old batches then finish as surplus"
    return Diagnostic("order-unmatched", message, order.span, hint)


def _uncertain(started: Sequence[Batch], new: Sequence[Order]) -> Diagnostic:
    product, name = started[0].product, started[0].order
    message = (
        f"the orders for {product} have changed, so it is not certain which of them the saved "
        f"plan means by {listed(batch.order for batch in started)}, on which work has begun"
    )
    hint = (
        f'name these orders with `as`, each old one as the saved plan does: `as "{name}"`; '
        "keep a cancelled one under its name, with an amount of zero"
    )
    related = tuple((order.span, "or this one") for order in new[1:4])
    return Diagnostic("order-unmatched", message, new[0].span, hint, related)
