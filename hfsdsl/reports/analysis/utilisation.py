"""How each unit spends its own hours: in work, in setups, holding a batch, or idle."""

from dataclasses import dataclass

from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.concepts.stock import ledgers
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Plan
from hfsdsl.reports.analysis.facts import beginning, by_unit, makespan


@dataclass(frozen=True)
class Load:
    """Seconds that a unit spends on each thing, of the `span` that its hours have in the plan."""

    unit: str
    work: int
    setup: int
    holding: int  # it has a batch or stock inside, and nothing advances
    span: int

    @property
    def idle(self) -> int:
        return max(self.span - self.work - self.setup - self.holding, 0)

    @property
    def share(self) -> float:
        """Of its hours, the part in which it is not idle."""
        return self.part(self.span - self.idle)

    def part(self, seconds: int) -> float:
        return seconds / self.span if self.span else 0.0


def loads(plant: Plant, plan: Plan) -> list[Load]:
    first, last, found = beginning(plan), makespan(plan), []
    emptied = emptied_at(plant, plan)
    for unit, activities in by_unit(plant, plan).items():
        own, work, setup = _own_hours(plant, unit), 0, 0
        taken = own.between(0, emptied.get(unit, 0))
        for each in activities:
            if each.is_setup:
                setup += each.length(plant)
            else:
                work += each.length(plant)
                taken += own.between(each.work.start, min(each.release, last))
        found.append(Load(unit, work, setup, max(taken - work, 0), own.between(first, last)))
    return found


def _own_hours(plant: Plant, unit: str) -> Hours:
    """An unattended unit can be at work round the clock."""
    if unit not in plant.units or plant.units[unit].unattended:
        return plant.availability.on(unit).runs
    return plant.availability.own_hours(unit)


def emptied_at(plant: Plant, plan: Plan) -> dict[str, int]:
    """For each unit that has stock in it at the start, when the last step to draw on that ends."""
    ends: dict[str, int] = {}
    if any(receipt.unit for stock in plant.stock.values() for receipt in stock.receipts):
        for ledger in ledgers(plant, plan).values():
            opening = [each for each in ledger.supplies if not isinstance(each.source, Batch)]
            for draw in ledger.draws:
                for unit in (each.unit for each, _ in draw.takes if each in opening):
                    if unit:
                        ends[unit] = max(ends.get(unit, 0), draw.step.end)
    return ends
