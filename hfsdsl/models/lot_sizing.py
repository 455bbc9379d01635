"""Model I: lot sizing. The fewest batches that meet each order, and each draw down the recipes.

The paper gives every batch its own binaries. Batches are interchangeable here, so the model counts
them by size, which needs neither an estimate of their number nor the ordering of equations 2 and 3.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.preprocessing.batch_sizes import BatchSizes
from hfsdsl.models.preprocessing.netting import needs
from hfsdsl.models.quantity import Quantity
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.problem import Lot, Problem


@dataclass(frozen=True)
class LotSizing:
    """Model I, with each lot's number of batches in it."""

    model: Model
    batches: Sequence[Linear]  # for each lot

    def counts(self, values: Sequence[float]) -> list[int]:
        """The number of batches for each lot, as they were given."""
        return [round(batches.value(values)) for batches in self.batches]


def lot_sizing_model(problem: Problem) -> LotSizing:
    """Builds Model I, which counts the batches.

    Equation 1. Only recipes join two lots. It is infeasible if a route or a material is lacking.

    A lot that draws an intermediate has no more than its `fewest` batches: more and smaller ones
    might save batches of the intermediate, but the levels are settled from the top down.
    """
    model, plant = (
        Model("Model I", remarks=["The objective is the number of batches."]),
        problem.plant,
    )
    net: dict[str, list[Quantity]] = defaultdict(list)  # what is made of each item, less its draws
    counts = []
    for lot in problem.lots:
        product = lot.order.product
        batches, amount = _batches(model, problem, lot)
        counts.append(batches)
        if plant.is_for_stock(lot.order.name):
            net[product].append(amount.times(plant.yield_of(product)))
        for line in plant.recipes.get(product, ()):
            net[line.item] += Quantity.single(-line.fixed, batches), amount.times(-line.per_amount)
            if line.item in plant.stock_orders:
                model.add(batches <= lot.fewest, Origin("top down", lot.order.name))
    for batch in problem.under_way:
        for line in lines_ahead(plant, batch):
            net[line.item].append(Quantity.added([], -line.amount(batch.amount)))
    for need in needs(problem, allows_more=False):
        left = Quantity.added(net[need.item], need.available)
        model.add(left.at_least(Fraction(0)), Origin("stock", need.item))
    model.objective = total(counts)
    return LotSizing(model, counts)


def _batches(model: Model, problem: Problem, lot: Lot) -> tuple[Linear, Quantity]:
    """Equations 4 to 10: a lot's number of batches, and what they hold in all."""
    name, product = lot.order.name, lot.order.product
    origin = Origin("demand", name, str(lot.order.span))
    sizes = BatchSizes.of(problem.plant, product, problem.networks(lot))
    counts, parts = [], []
    for size in sizes.sizes:
        most = max(ceil((lot.amount or 0) / (size.high or 1)), lot.fewest)
        count = model.integer(f"{name} batches of {float(size.high):.12g} kg", 0, most)
        counts.append(count)
        parts.append(Quantity.single(size.high, count))
        if product in problem.plant.recipes:  # else a fuller batch is never worse
            span = int(size.high - size.low)
            unfilled = model.integer(f"{name} short of {float(size.high):.12g} kg", 0, span * most)
            model.add(unfilled <= span * count, origin)
            parts.append(Quantity.single(-1, unfilled))
    batches, amount = total(counts), Quantity.added(parts)
    if lot.amount is None:
        model.add(batches.equals(lot.fewest), origin)
    elif not problem.plant.is_for_stock(name):
        model.add(amount.at_least(lot.amount), origin)
        if len(counts) > 1:
            # That row, divided and rounded up: no tolerance can then hide a shortfall of a gram.
            origin = Origin("demand in whole batches", name, str(lot.order.span))
            model.add(batches >= ceil(lot.amount / sizes.largest), origin)
    return batches, amount
