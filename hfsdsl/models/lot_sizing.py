"""Model I: the fewest batches that meet each order on routes that exist.

The paper gives every batch its own binaries. Batches are interchangeable here, so the model counts
them by mass, which needs neither an estimate of their number nor the ordering of equations 2 and 3.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.models.preprocessing.grid import common_step
from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.routes import largest_mass, networks


@dataclass(frozen=True)
class LotSizing:
    """A built Model I, with the expression for each order's number of batches."""

    model: Model
    batches: Sequence[Linear]  # for each order

    def counts(self, values: Sequence[float]) -> list[int]:
        """The number of batches for each order, as they were given."""
        return [round(batches.value(values)) for batches in self.batches]


def lot_sizing_model(plant: Plant, wanted: Sequence[tuple[Order, Fraction]]) -> LotSizing:
    """Equation 1, for these orders and the kilograms that each still needs.

    The model is infeasible if an order has no route. No row joins two orders.
    """
    model = Model("Model I", remarks=["The objective is the number of batches."])
    products = {order.product for order, _ in wanted}
    masses = {product: _masses_with_a_route(plant, product) for product in products}
    batches = [_meet_demand(model, order, kg, masses[order.product]) for order, kg in wanted]
    model.objective = total(batches)
    return LotSizing(model, batches)


def _masses_with_a_route(plant: Plant, product: str) -> list[Fraction]:
    """Equations 4 to 9. Under `fill`, a batch counts with the most that a route can carry."""
    sized = (network for network in networks(plant, product) if network.size)
    return sorted({largest_mass(plant, product, network) for network in sized} - {0}, reverse=True)


def _meet_demand(model: Model, order: Order, kg: Fraction, masses: Sequence[Fraction]) -> Linear:
    """Equation 10. Returns the order's number of batches."""
    if kg <= 0:
        return Linear()
    counts: Mapping[Fraction, Linear] = {
        mass: model.integer(f"{order.name} batches of {float(mass):.12g} kg", 0, ceil(kg / mass))
        for mass in masses
    }
    grain = common_step(masses)
    made = total(int(mass / grain) * count for mass, count in counts.items())
    model.add(made >= ceil(kg / grain), Origin("demand", order.name, str(order.span)))
    batches = total(counts.values())
    if len(masses) > 1:
        # That row, divided and rounded up: no tolerance can then hide a shortfall of a gram.
        origin = Origin("demand in whole batches", order.name, str(order.span))
        model.add(batches >= ceil(kg / masses[0]), origin)
    return batches
