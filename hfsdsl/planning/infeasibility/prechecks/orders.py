"""Orders that can never be made, and orders that could share batches."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from functools import cache
from math import ceil

from hfsdsl.planning.infeasibility.prechecks.dead_ends import dead_ends
from hfsdsl.planning.infeasibility.prechecks.obstacles import Move, Obstacle, Obstacles, blocking
from hfsdsl.plant.concepts.routes import largest_batch, networks
from hfsdsl.plant.ir import Order, Plant, Stock
from hfsdsl.plant.schedule import Plan
from hfsdsl.plant.source import Diagnostic
from hfsdsl.plant.wording import amount, counted, duration, listed

MOST_REASONS = 5


def unmakeable(plant: Plant, begun: Plan = ()) -> list[Diagnostic]:
    """An error for each product that is needed, but that no schedule could ever make."""
    faults, obstacles = [], Obstacles(plant)
    for order in _needed(plant, begun):
        ways = [way for way in networks(plant, order.product) if way.size or order.amount is None]
        if not ways:
            faults.append(_no_route(plant, order))
        elif blocked := blocking(order.product, ways, obstacles.at):
            faults.append(blocked_order(plant, order, blocked))
    return faults


def sharing_advice(plant: Plant) -> list[Diagnostic]:
    """A note if `share batches` would save batches."""

    @cache
    def largest(product: str) -> Fraction | None:
        return largest_batch(plant, product, networks(plant, product))

    alike: dict[tuple[date | None, str], list[Order]] = defaultdict(list)
    for order in plant.orders:
        if order.amount and order.product not in plant.shared:
            alike[order.block, order.product].append(order)
    savings = []
    for (_, product), orders in alike.items():
        if len(orders) > 1 and (capacity := largest(product)):
            good = capacity * plant.yield_of(product)
            batches = [((order.amount or 0) - order.from_stock) / good for order in orders]
            if saved := sum(map(ceil, batches)) - ceil(sum(batches)):
                savings.append((saved, orders[0]))
    if not savings:
        return []
    total = counted(sum(saved for saved, _ in savings), "batch")
    products = listed(dict.fromkeys(order.product for _, order in savings))
    message = f"`share batches` would save {total}, by serving orders for {products} together"
    hint = "add that line to the plant; each order keeps its own `from`, `due` and `deadline`"
    return [Diagnostic("merging-saves", message, savings[0][1].span, hint, level="note")]


def _needed(plant: Plant, begun: Plan) -> Iterator[Order]:
    """An order for each product that must be made. An intermediate's is the line that draws it."""
    orders = [o for o in plant.orders if o.batches or (o.amount or 0) > o.from_stock]
    seen, made = set(), {batch.product for batch in begun}
    for order in orders:
        if (key := (order.product, order.amount is None)) in seen:
            continue
        seen.add(key)
        yield order
        for line in plant.recipes.get(order.product, ()):
            is_in_stock = line.item in made or plant.stock.get(line.item, Stock()).receipts
            if line.item in plant.stock_orders and line.amount(Fraction(1)) and not is_in_stock:
                name = f"{line.item}, which {order.product} draws,"
                orders.append(Order(name, line.item, line.span, Fraction(1)))


def _no_route(plant: Plant, order: Order) -> Diagnostic:
    ends = dead_ends(plant, order.product, needs_amount=order.amount is not None)
    reasons = [end.reason for end in ends[:MOST_REASONS]]
    if len(ends) > MOST_REASONS:
        reasons.append(f"{counted(len(ends) - MOST_REASONS, 'more way')} end likewise")
    return Diagnostic(
        "no-route",
        f"{order.name} has no route: {'; '.join(reasons)}",
        order.span,
        "check `accepts`, `time`, `capacity`, `minimum` and `connect` along the way",
        tuple((end.span, "a way ends here") for end in ends[:MOST_REASONS] if end.span),
    )


def blocked_order(plant: Plant, order: Order, blocked: list[tuple[Move, Obstacle]]) -> Diagnostic:
    """It speaks of the shortest step that cannot be made."""
    move, obstacle = min(blocked, key=lambda each: (each[1].seconds, each[0].unit))
    unit = plant.units[move.unit or ""]
    holding = f" for {amount(plant, move.product, move.size.low)}" if move.size else ""
    message = (
        f"{move.product} takes {duration(obstacle.seconds)} in {unit.stage} on {unit.name}"
        f"{holding}, but {obstacle.reason}"
    )
    return Diagnostic(obstacle.code, message, order.span, obstacle.hint, obstacle.related)
