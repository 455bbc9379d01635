"""What a plan does to the stock, and what to have in the store by when."""

from fractions import Fraction
from itertools import groupby

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis.materials import Levels, Materials, Need
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.terminal.screen import Screen


def print_stock(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    materials = Materials(plant, schedule.batches)
    if materials.levels:
        screen.heading("Stock")
        header = ("Item", "Lowest", "Highest", "At the finish", "Room", "Thrown away")
        screen.table(header, (_levels(plant, each) for each in materials.levels), right=header[1:])
    if needs := materials.needs(schedule.now):
        screen.heading("To have in the store", "what each day draws, by its first draw")
        days = groupby(needs, key=lambda need: need.day)
        screen.table(("By", "Materials"), (_day(plant, list(each)) for _, each in days))


def _levels(plant: Plant, levels: Levels) -> tuple[str, ...]:
    figures: list[Fraction | None] = [levels.lowest[1], levels.highest[1], levels.final]
    figures += [levels.room, levels.thrown_away or None]
    return levels.item, *map(of_item(plant, levels.item).text, figures)


def _day(plant: Plant, needs: list[Need]) -> tuple[str, str]:
    """An item that is first drawn later in the day than the others has its own time."""
    clock, first = Clock(plant.calendar), needs[0].by

    def words(need: Need) -> str:
        later = f" ({clock.since(first, need.by)})" if need.by > first else ""
        return f"{need.item} {of_item(plant, need.item).text(need.amount)}{later}"

    return clock.at(first), "; ".join(map(words, needs))
