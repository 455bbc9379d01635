"""A plan as a CSV file, with a row for each step."""

from hfsdsl.plant.clock_times import release_clock
from hfsdsl.plant.ir import Measure, Plant
from hfsdsl.plant.schedule import Batch, Schedule, Step
from hfsdsl.reports.formatting.text import duties_text, portions_text
from hfsdsl.reports.schedule_json.document import minutes
from hfsdsl.reports.spreadsheet.writers import Row, csv_bytes

HEADER = (
    *("batch", "order", "product", "kg", "stage", "unit"),
    *("start_at", "end_at", "release_at", "start", "end", "release", "crew"),
    *("setup_start_at", "setup_end_at", "setup_start", "setup_end", "setup_crew", "order_lines"),
    *("amount", "measure", "serves", "duties", "actual_amount", "scrapped"),
)


def steps_csv(plant: Plant, schedule: Schedule) -> bytes:
    rows = (_row(plant, batch, step) for batch in schedule.batches for step in batch.steps)
    return csv_bytes(HEADER, rows)


def _row(plant: Plant, batch: Batch, step: Step) -> Row:
    calendar, setup, measures = plant.calendar, step.setup, plant.measures_of(batch.product)
    order = plant.order_named.get(batch.order)
    clocks = step.start_clock(calendar), step.end_clock(calendar), release_clock(plant, batch, step)
    setup_cells: Row = (None,) * 5
    if setup:
        setup_cells = (
            *(calendar.start_at(setup.start), calendar.end_at(setup.end, setup.start)),
            *(minutes(setup.start), minutes(setup.end), ", ".join(setup.crew)),
        )
    return (
        *(batch.name, batch.order, batch.product, measures.convert(batch.amount, Measure.MASS)),
        *(step.stage, step.unit, *map(calendar.moment, clocks)),
        *(minutes(step.start), minutes(step.end), minutes(step.release), ", ".join(step.crew)),
        *setup_cells,
        ", ".join(line.name for line in order.lines) if order else None,
        *(batch.amount, measures.own.value),
        portions_text(batch.serves),
        duties_text((d.operator, minutes(d.start), minutes(d.end), d.share) for d in step.duties),
        *(batch.actual_amount, "yes" * batch.is_scrapped),
    )
