"""An order as a plant file or a table gives it, before the calendar is known."""

from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction

from hfsdsl.language.expressions.moments import When
from hfsdsl.language.quantities import Measured
from hfsdsl.plant.ir import Measure, Predecessor
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class OrderLine:
    """One order as it was written, with moments that are not yet in working time."""

    product: str
    span: Span
    amount: Fraction | None
    batches: int | None
    day: date | None = None
    label: str | None = None
    weight: Fraction = Fraction(1)
    # By "since", "due" and "deadline": the moment, and the clause that gives it.
    moments: dict[str, tuple[When, Span]] = field(default_factory=dict)
    measure: Measure = Measure.MASS  # of the amount
    unit: str = ""  # the word in which the amount is written
    after: tuple[Predecessor, ...] = ()

    def asking_for(self, amount: Measured | int, unit: str) -> "OrderLine":
        """With an amount that is written in this unit, or with a number of batches."""
        if isinstance(amount, int):
            return replace(self, batches=amount)
        return replace(self, amount=amount.size, measure=amount.measure, unit=unit)
