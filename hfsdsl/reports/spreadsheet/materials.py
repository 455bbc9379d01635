"""The sheets on materials: what to have in the store, the levels, and where each amount goes."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Plan, Schedule
from hfsdsl.reports.analysis.materials import Feed, Materials
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.spreadsheet.times import at, titles
from hfsdsl.reports.spreadsheet.writers import Row, Sheet


def material_sheets(plant: Plant, schedule: Schedule) -> list[Sheet]:
    materials, calendar = Materials(plant, schedule.batches), plant.calendar

    def measured(item: str, *figures: Fraction | None) -> Row:
        shown = amounts.of_item(plant, item)
        return *map(shown.value, figures), shown.unit

    def feed_row(feed: Feed) -> Row:
        source, draw = feed.source, feed.draw
        origin = source.name if source else "delivery" if feed.supply.enters > 0 else "stock"
        return (
            *(feed.item, origin, feed.supply.unit, at(calendar, feed.supply.enters)),
            *(draw.batch.name, draw.step.unit, at(calendar, draw.clock)),
            *measured(feed.item, feed.amount),
        )

    needs = [
        (at(calendar, need.by), need.item, *measured(need.item, need.amount, need.so_far))
        for need in materials.needs(schedule.now)
    ]
    levels = [
        (each.item, at(calendar, clock), *measured(each.item, level - before, level, each.room))
        for each in materials.levels
        for (_, before), (clock, level) in pairwise([(0, Fraction(0)), *each.points])
    ]
    by, time, ready, drawn = titles(calendar, "Needed by", "Time", "There from", "Drawn")
    feeds = ("Item", "From", "Held in", ready, "Into batch", "On unit", drawn, "Amount", "Measure")
    return [
        Sheet("Store", (by, "Material", "Amount", "With earlier days", "Measure"), needs),
        Sheet("Stock", ("Item", time, "Change", "Level", "Room", "Measure"), levels),
        Sheet("Feeds", feeds, list(map(feed_row, materials.feeds))),
    ]


def shared_batches(plant: Plant, plan: Plan) -> Sheet:
    def rows(batch: Batch) -> Iterator[Row]:
        ready = at(plant.calendar, batch.steps[-1].end_clock(plant.calendar))
        for name, amount in batch.serves:
            order = plant.order_named.get(name)
            shown = amounts.of_order(plant, order) if order else amounts.of_batch(plant, batch)
            yield batch.name, batch.product, name, shown.value(amount), shown.unit, ready

    header = ("Batch", "Product", "Order", "Amount", "Measure", *titles(plant.calendar, "Ready"))
    made = (batch for batch in plan if batch.steps and not batch.is_scrapped)
    return Sheet("Shared batches", header, [row for batch in made for row in rows(batch)])
