"""Exact arithmetic on numbers with units, in minutes, kilograms, litres and pieces."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from hfsdsl.plant.ir.materials import LITRES, POUND, Measure


class Dimension(NamedTuple):
    """The power of each base unit."""

    time: int = 0
    mass: int = 0
    operators: int = 0
    batches: int = 0
    volume: int = 0
    pieces: int = 0

    def times(self, other: "Dimension") -> "Dimension":
        return Dimension(*(a + b for a, b in zip(self, other, strict=True)))

    def inverse(self) -> "Dimension":
        return Dimension(*(-power for power in self))

    def __str__(self) -> str:
        return _CALLED.get(self, "a quantity in mixed units")


NUMBER = Dimension()
DURATION = Dimension(time=1)
MASS = Dimension(mass=1)
BATCHES = Dimension(batches=1)
PER_MASS = Dimension(time=1, mass=-1)
PER_OPERATOR = Dimension(time=1, operators=-1)
VOLUME = Dimension(volume=1)
PIECES = Dimension(pieces=1)
DENSITY = Dimension(mass=1, volume=-1)
DIMENSIONS = {Measure.MASS: MASS, Measure.VOLUME: VOLUME, Measure.COUNT: PIECES}
TIME_PER = {measure: DURATION.times(own.inverse()) for measure, own in DIMENSIONS.items()}

_CALLED = {
    NUMBER: "a plain number",
    DURATION: "a duration",
    MASS: "a mass",
    BATCHES: "a count",
    PER_MASS: "a duration per mass",
    PER_OPERATOR: "a duration per operator",
    PER_MASS.inverse(): "a mass per duration",
    VOLUME: "a volume",
    PIECES: "a number of pieces",
    DENSITY: "a mass per volume",
    TIME_PER[Measure.VOLUME]: "a duration per volume",
    TIME_PER[Measure.VOLUME].inverse(): "a volume per duration",
    TIME_PER[Measure.COUNT]: "a duration per piece",
    TIME_PER[Measure.COUNT].inverse(): "a number of pieces per duration",
}


@dataclass(frozen=True)
class Measured:
    """An amount of a product or a material, in kilograms, litres or pieces."""

    size: Fraction
    measure: Measure
    volume_unit: str = field(default="", compare=False)  # as it was written, such as hL


@dataclass(frozen=True)
class Quantity:
    """A sum of amounts in different dimensions, such as `20 min + 0.03 min/kg`."""

    amounts: Mapping[Dimension, Fraction]
    is_percentage: bool = False
    volume_unit: str = field(default="", compare=False)

    @staticmethod
    def of(amount: Fraction | int, dimension: Dimension = NUMBER) -> "Quantity":
        return Quantity({dimension: Fraction(amount)})

    def only(self, dimension: Dimension) -> Fraction | None:
        """The amount, if the quantity is of just this dimension."""
        return self.amounts.get(dimension) if len(self.amounts) == 1 else None

    def measured(self) -> Measured | None:
        """The amount, if the quantity is a mass, a volume or a number of pieces."""
        sizes = ((self.only(dimension), measure) for measure, dimension in DIMENSIONS.items())
        for size, measure in sizes:
            if size is not None:
                return Measured(size, measure, self.volume_unit * (measure is Measure.VOLUME))
        return None

    def __add__(self, other: "Quantity") -> "Quantity":
        amounts = dict(self.amounts)
        for dimension, amount in other.amounts.items():
            amounts[dimension] = amounts.get(dimension, 0) + amount
        return Quantity(amounts, self.is_percentage and other.is_percentage, self.volume_unit)

    def __neg__(self) -> "Quantity":
        return self.scaled(Fraction(-1), NUMBER, False)

    def scaled(self, factor: Fraction, by: Dimension, is_percentage: bool) -> "Quantity":
        amounts = {own.times(by): amount * factor for own, amount in self.amounts.items()}
        is_share = (self.is_percentage or is_percentage) and set(amounts) == {NUMBER}
        return Quantity(amounts, is_share, self.volume_unit)

    def __str__(self) -> str:
        return "a percentage" if self.is_percentage else " plus ".join(map(str, self.amounts))


# In a rate such as `min/t`, these mean the unit even where a `let` has their name.
BASIC_UNITS = {
    "s": Quantity.of(Fraction(1, 60), DURATION),
    "min": Quantity.of(1, DURATION),
    "h": Quantity.of(60, DURATION),
    "g": Quantity.of(Fraction(1, 1000), MASS),
    "kg": Quantity.of(1, MASS),
    "t": Quantity.of(1000, MASS),
    "batch": Quantity.of(1, BATCHES),
    "batches": Quantity.of(1, BATCHES),
    "operator": Quantity.of(1, Dimension(operators=1)),
    "operators": Quantity.of(1, Dimension(operators=1)),
}
UNITS = {
    **BASIC_UNITS,
    **dict.fromkeys(("d", "day", "days"), Quantity.of(24 * 60, DURATION)),
    "lb": Quantity.of(POUND, MASS),
    **{word.lower(): Quantity({VOLUME: size}, volume_unit=word) for word, size in LITRES.items()},
    **dict.fromkeys(("pcs", "piece", "pieces"), Quantity.of(1, PIECES)),
}
AMOUNT_UNITS = "g, kg, t, lb, mL, L, hL, m3, gal or pcs"

# What people write instead. Tables take these; in a plant file they get a hint.
LOOSE_UNITS = {
    **dict.fromkeys(("sec", "secs", "second", "seconds"), "s"),
    **dict.fromkeys(("m", "mins", "minute", "minutes"), "min"),
    **dict.fromkeys(("hr", "hrs", "hour", "hours"), "h"),
    **dict.fromkeys(("gram", "grams"), "g"),
    **dict.fromkeys(("kgs", "kilo", "kilos", "kilogram", "kilograms"), "kg"),
    **dict.fromkeys(("tonne", "tonnes"), "t"),
    **dict.fromkeys(("lbs", "pound", "pounds"), "lb"),
    **dict.fromkeys(("litre", "litres", "liter", "liters", "ltr"), "L"),
    **dict.fromkeys(("gallon", "gallons"), "gal"),
    **dict.fromkeys(("pc", "each", "ea", "units"), "pcs"),
}


def unit_shown(measure: Measure, word: str = "") -> str:
    """The unit in which reports show an amount that was written with this word; none for kg."""
    if measure is Measure.VOLUME:
        return next((unit for unit in LITRES if unit.lower() == word.lower()), measure.value)
    if measure is Measure.MASS:
        return "lb" if word.lower() == "lb" else ""
    return measure.value


def figure(amount: Fraction) -> str:
    """A number for a message."""
    return f"{float(amount):.10g}"
