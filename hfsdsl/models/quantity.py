"""A value in the user's units, held exactly as a multiple of a whole-number expression."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor, gcd

from hfsdsl.algebra.linear import ZERO, Comparison, Linear, total
from hfsdsl.models.preprocessing.grid import common_step


@dataclass(frozen=True)
class Quantity:
    """scale * steps + offset, where `steps` has no constant and no common factor."""

    scale: Fraction
    steps: Linear
    offset: Fraction

    @staticmethod
    def single(weight: Fraction | int, part: Linear, offset: Fraction | int = 0) -> "Quantity":
        offset = Fraction(offset + weight * part.constant)
        factor = gcd(*part.terms.values()) * (1 if weight > 0 else -1)
        if not factor or not weight:
            return Quantity(Fraction(1), ZERO, offset)
        steps = Linear({index: each // factor for index, each in part.terms.items()})
        return Quantity(Fraction(weight * factor), steps, offset)

    @staticmethod
    def added(parts: Sequence["Quantity"], offset: Fraction | int = 0) -> "Quantity":
        scale = common_step(part.scale for part in parts if part.steps.terms)
        steps = total(int(part.scale / scale) * part.steps for part in parts)
        return Quantity.single(scale, steps, offset + sum(part.offset for part in parts))

    def times(self, weight: Fraction) -> "Quantity":
        return Quantity.single(weight * self.scale, self.steps, weight * self.offset)

    def at_most(self, value: Fraction) -> Comparison:
        return self.steps <= floor((value - self.offset) / self.scale)

    def at_least(self, value: Fraction) -> Comparison:
        return self.steps >= ceil((value - self.offset) / self.scale)

    def after(self, value: Fraction) -> Fraction:
        """The least value above this one that the quantity can take."""
        return (floor((value - self.offset) / self.scale) + 1) * self.scale + self.offset

    def at(self, steps: float) -> Fraction:
        """The value where `steps` is the nearest whole number to this."""
        return round(steps) * self.scale + self.offset
