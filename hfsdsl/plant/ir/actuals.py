"""News from the floor: what one row of an actuals table says about a batch or one of its steps."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction

from hfsdsl.plant.source import Span


class StepStatus(StrEnum):
    """The `status` of a step."""

    NOT_STARTED = "not started"
    SCRAPPED = "scrapped"


@dataclass(frozen=True)
class Actual:
    """What really happened to a batch or a step. Whatever is None went as planned."""

    batch: str
    stage: str | None  # None where the news is of the whole batch
    span: Span
    unit: str | None = None  # where it is not the planned one
    started: int | None = None  # on the clock
    ended: int | None = None
    amount: Fraction | None = None  # in the product's own measure
    fate: StepStatus | None = None
