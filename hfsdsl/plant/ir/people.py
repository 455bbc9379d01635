"""Operators, their pools, and the crews that steps and setups draw from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from fractions import Fraction

from hfsdsl.plant.calendar import OWN_SHIFTS, Hours, Period, Works
from hfsdsl.plant.ir.features import Feature, stated
from hfsdsl.plant.ir.limits import Limit, Window
from hfsdsl.plant.source import Span


class Part(StrEnum):
    """The part of a step that a crew covers."""

    WHOLE = "whole"
    FIRST = "first"
    LAST = "last"


@dataclass(frozen=True)
class Crew:
    """One `crew` line: a duty for so many people of a pool, whenever that part advances."""

    pool: str
    fewest: int
    most: int
    part: Part = Part.WHOLE
    seconds: int = 0  # of a first or last part
    share: Fraction = Fraction(1)  # of each person's attention
    span: Span | None = field(default=None, compare=False)

    @property
    def is_full(self) -> bool:
        return self.part is Part.WHOLE and self.share == 1

    def length(self, of_step: int) -> int:
        return of_step if self.part is Part.WHOLE else min(self.seconds, of_step)

    def period(self, hours: Hours, start: int, end: int) -> Period:
        """When the duty begins and ends, for work that advances in these hours."""
        if self.part is Part.WHOLE or self.seconds >= hours.between(start, end):
            return start, end
        if self.part is Part.FIRST:
            return start, hours.end_of(start, self.seconds)
        return hours.start_to_end_by(end, self.seconds), end


@dataclass(frozen=True)
class Operator:
    """A person, who may be in several pools."""

    name: str
    available_from: Limit | None = None
    available_until: Limit | None = None
    from_date: date | None = None  # the date of `available_from`, where one is known
    works: Works = OWN_SHIFTS  # their own, or else that of their pools
    off: tuple[Window, ...] = ()
    works_span: Span | None = field(default=None, compare=False)

    def features(self) -> Iterator[Feature]:
        return stated(
            {
                Feature.ARRIVALS: self.available_from,
                Feature.DEPARTURES: self.available_until,
                Feature.PERSONAL_HOURS: self.off or self.works != OWN_SHIFTS,
            }
        )


@dataclass(frozen=True)
class Pool:
    """The people from whom a crew is drawn."""

    name: str
    members: tuple[str, ...]
    span: Span
    balanced: Span | None = None
    # Someone who is not present when their duty goes on is relieved then. Nobody else ever is.
    handover: Span | None = None

    def features(self) -> Iterator[Feature]:
        return stated({Feature.BALANCE: self.balanced, Feature.HANDOVER: self.handover})
