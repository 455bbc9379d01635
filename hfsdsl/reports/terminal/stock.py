"""What a plan does to the stock, and what to have in the store by when."""

from fractions import Fraction

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis.materials import Levels, Materials
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.terminal.screen import Screen


def print_stock(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    materials = Materials(plant, schedule.batches)
    if materials.levels:
        screen.heading("Stock")
        header = ("Item", "Lowest", "Highest", "At the finish", "Room", "Thrown away")
        screen.table(header, (_levels(plant, each) for each in materials.levels), right=header[1:])
    if rows := materials.store_rows(schedule.now):
        screen.heading("To have in the store", "what each day draws, by its first draw")
        screen.table(("By", "Materials"), rows)


def _levels(plant: Plant, levels: Levels) -> tuple[str, ...]:
    figures: list[Fraction | None] = [levels.lowest[1], levels.highest[1], levels.final]
    figures += [levels.room, levels.thrown_away or None]
    return levels.item, *map(of_item(plant, levels.item).text, figures)
