"""What a plan does with materials: levels, what to have in the store, and which batch feeds which.

All times are on the clock, and amounts are in their item's own measure.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction
from functools import cached_property
from itertools import groupby

from hfsdsl.plant.calendar import DAY
from hfsdsl.plant.clock_times import finish_clock
from hfsdsl.plant.concepts.stock import Draw, Ledger, Supply, leaving, ledgers
from hfsdsl.plant.ir import Plant, Stock
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.formatting.clock import Clock


@dataclass(frozen=True)
class Levels:
    """The stock of an item that can run short, from the plan's start to its finish."""

    item: str
    points: list[tuple[int, Fraction]]  # a moment, and the level from then on
    room: Fraction | None
    drawn: Fraction
    thrown_away: Fraction  # because it grew too old, or its unit was given up

    @property
    def lowest(self) -> tuple[int, Fraction]:
        return min(self.points, key=lambda point: point[1])

    @property
    def highest(self) -> tuple[int, Fraction]:
        return max(self.points, key=lambda point: point[1])

    @property
    def final(self) -> Fraction:
        return self.points[-1][1]


@dataclass(frozen=True)
class Need:
    """What one day's work draws of a bought material."""

    item: str
    day: date | int  # without a date, the days are counted
    by: int  # the day's first draw
    amount: Fraction
    so_far: Fraction  # with the days before


@dataclass(frozen=True)
class Feed:
    """A part of a supply that goes into a batch."""

    item: str
    supply: Supply
    draw: Draw
    amount: Fraction

    @property
    def source(self) -> Batch | None:
        """None for stock that was on hand or was delivered."""
        return self.supply.source if isinstance(self.supply.source, Batch) else None


class Materials:
    """The stock under one plan."""

    def __init__(self, plant: Plant, plan: Plan) -> None:
        self._plant, self._finish = plant, finish_clock(plant.calendar, plan)
        self._ledgers = [
            each for each in ledgers(plant, plan).values() if each.draws or each.supplies
        ]

    @cached_property
    def levels(self) -> list[Levels]:
        return [self._levels(ledger) for ledger in self._ledgers if ledger.is_limited]

    def needs(self, now: int | None = None) -> list[Need]:
        """For the steps that start from the working time `now` on, the first need first."""
        bought = (each for each in self._ledgers if each.item in self._plant.materials)
        needs = (need for ledger in bought for need in self._needs(ledger, now))
        return sorted(needs, key=lambda need: need.by)

    def store_rows(self, now: int | None) -> list[tuple[str, str]]:
        """The needs in words: each day's first draw, and what it takes."""
        days = groupby(self.needs(now), key=lambda need: need.day)
        return [_store_row(self._plant, list(each)) for _, each in days]

    @cached_property
    def feeds(self) -> list[Feed]:
        """In order of time."""
        feeds = (
            Feed(ledger.item, supply, draw, amount)
            for ledger in self._ledgers
            for draw in ledger.draws
            for supply, amount in draw.takes
        )
        return sorted(feeds, key=lambda feed: feed.draw.clock)

    def _levels(self, ledger: Ledger) -> Levels:
        plant = self._plant
        points = [point for point in ledger.levels(plant) if point[0] <= self._finish]
        start = max(plant.calendar.start_clock(0), 0)
        if not points or points[0][0] > start:
            points.insert(0, (start, Fraction(0)))
        limit = plant.stock.get(ledger.item, Stock()).room
        room = limit.amount if limit else None
        lost = (each.left for each in ledger.supplies if leaving(plant, each) <= self._finish)
        drawn = sum((draw.amount for draw in ledger.draws), Fraction(0))
        return Levels(ledger.item, points, room, drawn, sum(lost, Fraction(0)))

    def _needs(self, ledger: Ledger, now: int | None) -> Iterator[Need]:
        so_far = Fraction(0)
        ahead = (draw for draw in ledger.draws if now is None or draw.step.start >= now)
        for day, group in groupby(ahead, key=self._day):
            draws = list(group)
            amount = sum((draw.amount for draw in draws), Fraction(0))
            so_far += amount
            yield Need(ledger.item, day, draws[0].clock, amount, so_far)

    def _day(self, draw: Draw) -> date | int:
        moment = self._plant.calendar.moment(draw.clock)
        return moment.date() if moment else draw.clock // DAY


def _store_row(plant: Plant, needs: list[Need]) -> tuple[str, str]:
    """An item that is first drawn later in the day than the others has its own time."""
    clock, first = Clock(plant.calendar), needs[0].by

    def words(need: Need) -> str:
        later = f" ({clock.since(first, need.by)})" if need.by > first else ""
        return f"{need.item} {of_item(plant, need.item).text(need.amount)}{later}"

    return clock.at(first), "; ".join(map(words, needs))
