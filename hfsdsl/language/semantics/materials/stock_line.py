"""An amount in stock as a plant file or a table gives it, before its measure is settled."""

from dataclasses import dataclass

from hfsdsl.language.expressions.moments import When
from hfsdsl.language.quantities import Measured
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class StockLine:
    """On hand at the start, unless it `arrives`."""

    item: str
    span: Span
    amount: Measured
    arrives: When | None = None
    unit: str | None = None
