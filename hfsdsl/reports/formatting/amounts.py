"""Amounts as people read them: in their item's measure, or as their order was written."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.ir.materials import LITRES, POUND
from hfsdsl.plant.schedule import Batch
from hfsdsl.plant.wording import counted
from hfsdsl.reports.formatting.text import number


@dataclass(frozen=True)
class Shown:
    """The unit in which some amounts are shown. Amounts come in their item's own measure."""

    unit: str
    factor: Fraction = Fraction(1)

    def value(self, amount: Fraction | None) -> Fraction | None:
        return amount if amount is None or self.factor == 1 else amount * self.factor

    def text(self, amount: Fraction | None) -> str:
        """Empty where the amount is not known."""
        value = self.value(amount)
        return "" if value is None else f"{number(value)} {self.unit}"


def of_item(plant: Plant, item: str) -> Shown:
    """In the volume unit of its stock or capacities, or else in its own measure."""
    return Shown(*plant.measures_of(item).shown)


def of_order(plant: Plant, order: Order) -> Shown:
    factor = plant.measures_of(order.product).convert(Fraction(1), order.written_in)
    if order.amount is None or factor is None:
        return of_item(plant, order.product)
    unit = order.shown_unit
    return Shown(unit, factor / (POUND if unit == "lb" else LITRES.get(unit, 1)))


def of_product(plant: Plant, product: str) -> Shown:
    """As its first order was written, or else as an item."""
    order = plant.first_order_by_amount.get(product)
    return of_order(plant, order) if order else of_item(plant, product)


def of_batch(plant: Plant, batch: Batch) -> Shown:
    """As its order was written; for stock, as an item."""
    order = plant.order_named.get(batch.order)
    return of_order(plant, order) if order else of_item(plant, batch.product)


def batch_amount(plant: Plant, batch: Batch) -> str:
    return of_batch(plant, batch).text(batch.amount)


def ordered(plant: Plant, order: Order) -> str:
    return of_order(plant, order).text(order.amount) or counted(order.batches or 0, "batch")


def totals(amounts: Iterable[tuple[Shown, Fraction | None]]) -> str:
    """A sum for each unit, such as `300 kg and 48 hL`."""
    sums: dict[str, Fraction] = {}
    for shown, amount in amounts:
        if value := shown.value(amount):
            sums[shown.unit] = sums.get(shown.unit, 0) + value
    return " and ".join(f"{number(total)} {unit}" for unit, total in sums.items())
