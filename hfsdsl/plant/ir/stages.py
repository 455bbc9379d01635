"""Stages, with their rules for a step and for the way from it to the next."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction

from hfsdsl.plant.ir.equipment import Formula
from hfsdsl.plant.ir.features import Feature, stated
from hfsdsl.plant.ir.limits import Limit
from hfsdsl.plant.source import Span


class Hold(StrEnum):
    """How long a batch keeps its unit for the sake of its own next step."""

    NONE = "none"
    UNTIL_NEXT_STARTS = "until next starts"
    UNTIL_NEXT_ENDS = "until next ends"


@dataclass(frozen=True)
class Transfer:
    """Pumping to the next unit. It is the first part of the next step, and takes up both units."""

    time: Mapping[str, Formula]  # by product
    span: Span


@dataclass(frozen=True)
class Overlap:
    """The next step may start once this share is done, and keeps that share for after the end."""

    share: Fraction
    span: Span


@dataclass(frozen=True)
class Tools:
    """A number of equal things that batches borrow."""

    name: str
    count: int
    span: Span


@dataclass(frozen=True)
class ToolNeed:
    """Tools are taken from a step's start to the release of the last step made up to `until`."""

    tools: str
    count: int
    until: str  # this stage or a later one
    products: frozenset[str]
    span: Span


@dataclass(frozen=True)
class Stage:
    """Units side by side. A batch makes one step on one of them."""

    name: str
    units: tuple[str, ...]
    span: Span
    optional: bool = False
    hold: Hold = Hold.NONE
    skip: frozenset[str] = frozenset()
    wait_at_least: Mapping[str, Limit] = field(default_factory=dict)  # clock seconds, by product
    wait_at_most: Mapping[str, Limit] = field(default_factory=dict)
    within_shift: Span | None = None
    transfer: Transfer | None = None
    overlap: Overlap | None = None
    needs: tuple[ToolNeed, ...] = ()
    hold_until_drawn: Span | None = None  # for a batch for stock that ends here

    def features(self) -> Iterator[Feature]:
        return stated(
            {
                Feature.OPTIONAL_STAGES: self.optional,
                Feature.HOLDS: self.hold is not Hold.NONE,
                Feature.SKIPS: self.skip,
                Feature.LEAST_LAGS: self.wait_at_least,
                Feature.MOST_LAGS: self.wait_at_most,
                Feature.WITHIN_SHIFT: self.within_shift,
                Feature.TRANSFERS: self.transfer,
                Feature.OVERLAPS: self.overlap,
                Feature.TOOLS: self.needs,
                Feature.HOLDS_UNTIL_DRAWN: self.hold_until_drawn,
            }
        )
