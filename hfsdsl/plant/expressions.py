"""Objectives and requirements: sums of terms, valued in working minutes and kilograms."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import Literal

from hfsdsl.plant.source import Span

Event = Literal["start", "end", "release"]


class Kind(StrEnum):
    """What a term measures."""

    SUM = "sum"
    MAX = "max"
    MIN = "min"
    COUNT = "count"
    TARDINESS = "tardiness"
    SETUPS = "setups"
    LABOUR = "labour"
    BATCHES = "batches"
    SURPLUS = "surplus"
    WAITING = "waiting"
    EARLINESS = "earliness"


@dataclass(frozen=True)
class Term:
    """One quantity of a plan, such as the makespan or the sum of some ends.

    `event`, `units` and `products` matter to sum, max, min, count and waiting. None is all.
    """

    kind: Kind
    event: Event = "end"
    units: frozenset[str] | None = None  # a stage stands for its units
    products: frozenset[str] | None = None

    @property
    def is_timed(self) -> bool:
        return self.kind in (Kind.SUM, Kind.MAX, Kind.MIN)

    @property
    def rewards_delay(self) -> bool:
        """Whether doing a step later can make it smaller."""
        return self.kind in (Kind.WAITING, Kind.EARLINESS)

    def matches(self, unit: str, product: str) -> bool:
        return (self.units is None or unit in self.units) and (
            self.products is None or product in self.products
        )


MAKESPAN = Term(Kind.MAX, "end")
SETUPS = Term(Kind.SETUPS)


@dataclass(frozen=True)
class Expression:
    """A weighted sum of terms.

    No max, tardiness, earliness or waiting has a negative weight, and no min a positive one.
    """

    terms: tuple[tuple[Fraction, Term], ...]  # each term once, never with a weight of zero
    constant: Fraction = Fraction(0)
    text: str = ""  # as the user wrote it

    @staticmethod
    def of(term: Term, text: str = "") -> "Expression":
        return Expression(((Fraction(1), term),), text=text)

    @property
    def is_regular(self) -> bool:
        """Whether doing a step earlier can never make the value larger."""
        return not any(t.rewards_delay or (t.is_timed and weight < 0) for weight, t in self.terms)


@dataclass(frozen=True)
class Requirement:
    """The expression is at most zero or, for an equality, exactly zero."""

    expression: Expression
    is_equality: bool
    span: Span
