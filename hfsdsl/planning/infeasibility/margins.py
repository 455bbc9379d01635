"""The ways to loosen a statement by degrees, each counted in whole steps such as seconds."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil
from typing import ClassVar

from hfsdsl.planning.infeasibility import staffing
from hfsdsl.planning.infeasibility.clauses import Clause, clauses, only_at, place, quoted, rewritten
from hfsdsl.plant.calendar import OWN_SHIFTS
from hfsdsl.plant.concepts.stock import ledgers
from hfsdsl.plant.ir import Limit, Measure, Plant, Receipt
from hfsdsl.plant.schedule import Plan
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import amount, clock_time, counted, duration, listed, number

PERCENT = Fraction(1, 100)
GRAM = Fraction(1, 1000)
ROUND_AMOUNT = 100  # from so many kilograms or litres on, a margin is in whole ones


@dataclass(frozen=True)
class Scale(ABC):
    """One way to loosen the clauses at some paths."""

    paths: tuple[str, ...]
    round_steps: ClassVar[int] = 1  # a number of steps that reads well

    def loosened(self, plant: Plant, spans: Collection[Span], steps: int) -> Plant:
        edit = only_at(spans, lambda clause: self.moved(plant, clause, steps))
        return rewritten(plant, self.paths, edit)

    def at(self, plant: Plant, spans: Collection[Span]) -> list[Clause]:
        return [clause for clause in clauses(plant, self.paths) if clause.span in spans]

    @abstractmethod
    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause: ...

    @abstractmethod
    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        """Steps that should let a plan stand which was found with the clause lifted."""

    @abstractmethod
    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str: ...


class Later(Scale):
    """Clock seconds by which a deadline or a closing time moves."""

    round_steps = 60

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return Limit.closing_at(_clock(plant, clause) + steps, plant.calendar, clause.span)

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        return _extent(plant, plan)[1] - _clock(plant, clause)

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        to = clock_time(plant.calendar, _clock(plant, clause) + steps)
        return f"Move {quoted(clause.span)} later by {duration(steps)}, to {to}."


class Longer(Scale):
    """Seconds by which a longest wait or a shelf life grows."""

    round_steps = 60

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return replace(clause, seconds=clause.seconds + steps)

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        first, last = _extent(plant, plan)
        return last - first

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        to = duration(clause.seconds + steps)
        return f"Lengthen {quoted(clause.span)} by {duration(steps)}, to {to}."


class MoreUse(Scale):
    """Batches or seconds more between two cleans."""

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return replace(clause, most_use=clause.most_use + steps)

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        return sum(clause.use(step.end - step.start) for batch in plan for step in batch.steps)

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        use = clause.most_use + steps
        to = counted(use, "batch") if clause.counts_steps else duration(use)
        return f"Change {quoted(clause.span)} to every {to}."


class SmallerShare(Scale):
    """Percentage points less that must be done before the next step starts."""

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return replace(
            clause, share=max(clause.share - steps * PERCENT, min(clause.share, PERCENT))
        )

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        return ceil(Fraction(clause.share, PERCENT)) - 1

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        share = self.moved(plant, clause, steps).share
        return f"Lower {quoted(clause.span)} to {number(share / PERCENT)}%."


class MorePeople(Scale):
    """People who join a pool."""

    def loosened(self, plant: Plant, spans: Collection[Span], steps: int) -> Plant:
        for pool in self.at(plant, spans):
            plant = self.moved(plant, pool, steps)
        return plant

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Plant:
        return staffing.enlarged(plant, clause, steps)

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        return staffing.shortage(plant, clause)

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        people, works = counted(steps, "operator"), staffing.pools_hours(plant, clause)
        if works != OWN_SHIFTS:
            people += f" working {listed(staffing.hour_names(plant, works))}"
        total = len(clause.members) + steps
        return f"Add {people} to {clause.name} ({place(clause.span)}), making {total}."


class MoreTools(Scale):
    """Tools that are added."""

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return replace(clause, count=clause.count + steps)

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        needs = (need for stage in plant.stages for need in stage.needs)
        return len(plan) * sum(need.count for need in needs if need.tools == clause.name)

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        return f"Add {steps} to {quoted(clause.span)}, making {clause.count + steps}."


class Earlier(Scale):
    """Clock seconds by which stock arrives earlier."""

    round_steps = 60

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return replace(clause, clock=clause.clock - steps)

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        return int(clause.clock)

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        to = clock_time(plant.calendar, clause.clock - steps)
        return f"Move {quoted(clause.span)} earlier by {duration(steps)}, to {to}."


class MoreStock(Scale):
    """How much is added to a line of the stock."""

    def moved(self, plant: Plant, clause: Clause, steps: int) -> Clause:
        return replace(clause, amount=clause.amount + steps * _step(plant, clause))

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        draws = ledgers(plant, plan)[_item(plant, clause)].draws
        return ceil(sum(draw.missing for draw in draws) / _step(plant, clause))

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        item, by, to = _words(plant, clause, steps)
        return f"Raise {quoted(clause.span)} to {to}, since {item} is {by} short."


class MoreOnHand(MoreStock):
    """How much is put in the store at the start, where all of the stock arrives later."""

    def loosened(self, plant: Plant, spans: Collection[Span], steps: int) -> Plant:
        line = self.at(plant, spans)[0]
        item, added = _item(plant, line), Receipt(steps * _step(plant, line), line.span)
        stock = replace(plant.stock[item], receipts=(added, *plant.stock[item].receipts))
        return replace(plant, stock={**plant.stock, item: stock})

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        is_first = plant.stock[_item(plant, clause)].receipts[0] is clause
        return super().ample(plant, clause, plan) if is_first and clause.clock else 0

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        item, missing, _ = _words(plant, clause, steps)
        return f"Have {missing} of {item} in the store at the start, besides {quoted(clause.span)}."


class MoreRoom(MoreStock):
    """How much more can be stored."""

    def ample(self, plant: Plant, clause: Clause, plan: Plan) -> int:
        supplies = ledgers(plant, plan)[_item(plant, clause)].supplies
        return ceil(sum(supply.amount for supply in supplies) / _step(plant, clause))

    def remedy(self, plant: Plant, clause: Clause, steps: int) -> str:
        _, by, to = _words(plant, clause, steps)
        return f"Raise {quoted(clause.span)} by {by}, to {to}."


def _clock(plant: Plant, limit: Limit) -> int:
    if limit.pause_clock is None:
        return plant.calendar.start_clock(limit.seconds)
    return limit.pause_clock


def _extent(plant: Plant, plan: Plan) -> tuple[int, int]:
    """Clock times between which the plan's start and all of its work lie."""
    times = [time for batch in plan for step in batch.steps for time in (step.start, step.release)]
    clock = plant.calendar.start_clock
    return min(clock(min([0, *times]) - 1), 0), clock(max([0, *times]))


def _item(plant: Plant, clause: Clause) -> str:
    stocks = plant.stock.items()
    return next(item for item, own in stocks if any(c is clause for c in (own.room, *own.receipts)))


def _words(plant: Plant, clause: Clause, steps: int) -> tuple[str, str, str]:
    """The item, the amount that is added, and the new amount."""
    item, more = _item(plant, clause), steps * _step(plant, clause)
    return item, amount(plant, item, more), amount(plant, item, clause.amount + more)


def _step(plant: Plant, clause: Clause) -> Fraction:
    is_counted = plant.measures_of(_item(plant, clause)).own is Measure.COUNT
    return Fraction(1) if is_counted or clause.amount >= ROUND_AMOUNT else GRAM
