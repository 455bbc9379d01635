"""Measures, recipes and stock. An *item* is a product or a material."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

from hfsdsl.plant.ir.features import Feature, stated
from hfsdsl.plant.ir.limits import Limit
from hfsdsl.plant.source import Span


class Measure(StrEnum):
    """What an amount measures, by the unit in which it is kept."""

    MASS = "kg"
    VOLUME = "L"
    COUNT = "pcs"


# The units in which a volume may be written, and their size.
LITRES = {
    "mL": Fraction(1, 1000),
    "L": Fraction(1),
    "hL": Fraction(100),
    "m3": Fraction(1000),
    "gal": Fraction("3.785411784"),
}
POUND = Fraction("0.45359237")  # in kilograms


@dataclass(frozen=True)
class Measures:
    """How an item is measured. Its own measure is the first of these three that is known for it."""

    own: Measure = Measure.MASS
    others: Mapping[Measure, Fraction] = field(default_factory=dict)  # in one of its own
    # Such as hL, if its stock or capacities are written so. It changes no plan.
    volume_unit: str = field(default="", compare=False)

    def convert(self, amount: Fraction | None, to: Measure) -> Fraction | None:
        """None where the amount, or the way to convert it, is not known."""
        factor = 1 if to is self.own else self.others.get(to)
        return None if amount is None or factor is None else amount * factor

    @property
    def shown(self) -> tuple[str, Fraction]:
        """The unit that people read, and how many of it are in one of the own measure."""
        if self.volume_unit and (litres := self.convert(Fraction(1), Measure.VOLUME)):
            return self.volume_unit, litres / LITRES[self.volume_unit]
        return self.own.value, Fraction(1)


@dataclass(frozen=True)
class Ingredient:
    """One line of a recipe, in the item's own measure."""

    item: str
    span: Span
    fixed: Fraction = Fraction(0)
    per_amount: Fraction = Fraction(0)  # for each one of the batch's own measure
    stage: str | None = None  # one that the product must visit; None for the batch's first step

    def amount(self, of_batch: Fraction | None) -> Fraction:
        return self.fixed + self.per_amount * (of_batch or 0)


def stock_orders(
    products: Iterable[str], recipes: Mapping[str, Iterable[Ingredient]]
) -> dict[str, str]:
    """For each product that a recipe draws, the order that its batches for stock belong to."""
    drawn = {line.item for recipe in recipes.values() for line in recipe}
    return {product: f"{product}@stock" for product in products if product in drawn}


@dataclass(frozen=True)
class Receipt:
    """Stock that is on hand at the start, or that arrives later."""

    amount: Fraction  # that is there to be drawn
    span: Span
    clock: int = 0  # when it enters; never negative
    unit: str | None = None  # it keeps this unit until it is drawn
    ordered: Fraction = Fraction(0)  # so much more goes straight to orders


@dataclass(frozen=True)
class Room:
    """The most of an item that can be stored."""

    amount: Fraction
    span: Span


@dataclass(frozen=True)
class Stock:
    """What the `stock` statements say of one item."""

    receipts: tuple[Receipt, ...] = ()  # in order of entry
    room: Room | None = None
    keeps: Limit | None = None  # clock seconds

    def features(self) -> Iterator[Feature]:
        return stated(
            {
                Feature.STORAGE_LIMITS: self.room,
                Feature.SHELF_LIFE: self.keeps,
                Feature.HOLDS_UNTIL_DRAWN: any(receipt.unit for receipt in self.receipts),
            }
        )
