"""Orders, and the pins that fix where or when they are made."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from hfsdsl.plant.ir.features import Feature, stated
from hfsdsl.plant.ir.limits import Limit
from hfsdsl.plant.ir.materials import Measure
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class Predecessor:
    """An order that must end before any batch of another starts."""

    order: str
    span: Span


@dataclass(frozen=True)
class Order:
    """One line of the demand. It has either an `amount` or a number of `batches`."""

    name: str
    product: str
    span: Span
    amount: Fraction | None = None
    batches: int | None = None
    block: date | None = None  # for a block without a date, that of the plan's start
    block_start: int = 0  # never negative
    available_from: Limit | None = None
    due: Limit | None = None
    deadline: Limit | None = None
    weight: Fraction = Fraction(1)
    is_named: bool = False  # by `as`
    lines: tuple["Order", ...] = ()  # the orders that were merged into this one
    written_in: Measure = Measure.MASS  # reports show it so
    written_unit: str = ""  # such as hL or lb; empty for a metric mass
    from_stock: Fraction = Fraction(0)  # the part of its amount that is on hand at the start
    after: tuple[Predecessor, ...] = ()
    # The clock time that `due` was given as, which may lie in a pause. Only reports need it.
    due_clock: int | None = field(default=None, compare=False)

    @property
    def shown_unit(self) -> str:
        return self.written_unit or self.written_in.value

    @property
    def earliest(self) -> int:
        return max(self.block_start, self.available_from.seconds if self.available_from else 0)

    def features(self) -> Iterator[Feature]:
        return stated(
            {
                Feature.RELEASE_DATES: self.earliest,
                Feature.DUE_DATES: self.due,
                Feature.DEADLINES: self.deadline,
                Feature.PRECEDENCES: self.after,
            }
        )


@dataclass(frozen=True)
class Pin:
    """Fixes units or a start, for one batch or for all that serve an order.

    A batch that is pinned by name keeps that name, wherever it falls among the others.
    """

    order: str  # or one of `Plant.stock_orders`
    batch: str | None
    units: Mapping[str, frozenset[str]]  # by stage, in stage order: it makes a step on one of these
    at: int | None  # for an order, this holds for the batch whose first step starts first
    span: Span
    falls_in_pause: bool = False  # no unit works at the time given; `at` is when work resumes

    @property
    def stage(self) -> str | None:
        """Where `at` holds; None for the batch's first step."""
        return next(iter(self.units), None)
