"""Holds a plant to the limit on batches, with those of intermediates, which nobody orders."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from graphlib import TopologicalSorter
from math import ceil
from typing import NamedTuple

from hfsdsl.language import limits
from hfsdsl.language.checks.routes import ProductRoutes
from hfsdsl.plant.concepts.routes import largest_batch
from hfsdsl.plant.ir import Plant, Stock
from hfsdsl.plant.source import Span

_NONE = Fraction(0)


class _Need(NamedTuple):
    """What an order or a recipe line asks for."""

    amount: Fraction
    batches: int
    span: Span


def check_batch_count(plant: Plant, routes: ProductRoutes) -> None:
    total = 0
    for batches, span in _batch_counts(plant, routes):
        total += batches
        limits.BATCHES.check(total, span)


def _batch_counts(plant: Plant, routes: ProductRoutes) -> Iterator[tuple[int, Span]]:
    """The fewest batches for each need, from the orders down the recipes."""
    ordered: dict[str, list[_Need]] = defaultdict(list)
    drawn: dict[str, list[_Need]] = defaultdict(list)
    for order in plant.orders:
        lacking = (order.amount or _NONE) - order.from_stock
        ordered[order.product].append(_Need(lacking, order.batches or 0, order.span))
    for product in _top_down(plant):
        needs = ordered[product]
        if needs and product in plant.shared:
            needs = [_joined(needs)]
        if drawn[product]:
            receipts = plant.stock.get(product, Stock()).receipts
            needs.append(_joined(drawn[product], sum((r.amount for r in receipts), _NONE)))
        if not needs:
            continue
        largest = largest_batch(plant, product, routes[product])
        smallest = min((each.size.low for each in routes[product] if each.size), default=_NONE)
        made, count, recipe = _NONE, 0, plant.recipes.get(product, ())
        for need in needs:
            gross = need.amount / plant.yield_of(product)
            fewest = need.batches + (ceil(gross / largest) if largest else 0)
            if recipe:
                made, count = made + max(gross, fewest * smallest), count + fewest
            yield fewest, need.span
        for line in recipe:
            drawn[line.item].append(
                _Need(line.fixed * count + line.per_amount * made, 0, line.span)
            )


def _joined(needs: Sequence[_Need], in_stock: Fraction = _NONE) -> _Need:
    """Their sum, at the place of the largest."""
    amount = max(sum(need.amount for need in needs) - in_stock, _NONE)
    return _Need(amount, sum(need.batches for need in needs), max(needs).span)


def _top_down(plant: Plant) -> list[str]:
    """Each product before those that its recipe draws."""
    drawn_by: dict[str, list[str]] = {product: [] for product in plant.products}
    for product, recipe in plant.recipes.items():
        for line in (line for line in recipe if line.item in drawn_by):
            drawn_by[line.item].append(product)
    return list(TopologicalSorter(drawn_by).static_order())
