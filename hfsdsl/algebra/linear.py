"""Linear expressions and comparisons with whole coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass


class Linear:
    """A constant plus weighted variables, which are known by their place in a model."""

    __slots__ = ("constant", "terms")

    def __init__(self, terms: Mapping[int, int] | None = None, constant: int = 0) -> None:
        self.terms: Mapping[int, int] = terms or {}
        self.constant = constant

    def value(self, values: Sequence[float] | Mapping[int, float]) -> float:
        return self.constant + sum(weight * values[index] for index, weight in self.terms.items())

    def __add__(self, other: Linear | int) -> Linear:
        if isinstance(other, int):
            return Linear(self.terms, self.constant + other)
        return total((self, other))

    __radd__ = __add__

    def __mul__(self, factor: int) -> Linear:
        terms = {index: weight * factor for index, weight in self.terms.items() if factor}
        return Linear(terms, self.constant * factor)

    __rmul__ = __mul__

    def __neg__(self) -> Linear:
        return self * -1

    def __sub__(self, other: Linear | int) -> Linear:
        return self + -other

    def __rsub__(self, other: int) -> Linear:
        return -self + other

    def __le__(self, other: Linear | int) -> Comparison:
        difference = self - other
        return Comparison(difference.terms, None, -difference.constant)

    def __ge__(self, other: Linear | int) -> Comparison:
        difference = self - other
        return Comparison(difference.terms, -difference.constant, None)

    def equals(self, other: Linear | int) -> Comparison:
        difference = self - other
        return Comparison(difference.terms, -difference.constant, -difference.constant)

    def __repr__(self) -> str:
        return f"Linear({dict(self.terms)}, {self.constant})"


@dataclass(frozen=True, slots=True)
class Comparison:
    """low <= sum of terms <= high. One side is None, or the two are equal."""

    terms: Mapping[int, int]
    low: int | None
    high: int | None


ZERO = Linear()
ONE = Linear(constant=1)


def total(parts: Iterable[Linear | int]) -> Linear:
    """The sum of many expressions, in one pass."""
    terms: dict[int, int] = {}
    constant = 0
    for part in parts:
        if isinstance(part, int):
            constant += part
            continue
        constant += part.constant
        for index, weight in part.terms.items():
            if summed := terms.get(index, 0) + weight:
                terms[index] = summed
            else:
                terms.pop(index, None)
    return Linear(terms, constant)
