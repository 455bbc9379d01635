"""A plan for spreadsheets: a CSV row for each step, and a workbook for the office and the floor."""

from collections.abc import Iterator
from datetime import datetime

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.clock_times import finish, last_start, release_clock
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.measure import Delivery, deliveries
from hfsdsl.plant.schedule import Batch, Changes, Plan, Schedule, Step
from hfsdsl.reports.analysis import facts, lateness, utilisation, wording
from hfsdsl.reports.analysis.changes import change_rows
from hfsdsl.reports.formatting.text import crew_names
from hfsdsl.reports.schedule_json.document import minutes
from hfsdsl.reports.spreadsheet.writers import Cell, Sheet, csv_bytes, workbook_bytes

Row = tuple[Cell, ...]

CSV_HEADER = (
    *("batch", "order", "product", "kg", "stage", "unit"),
    *("start_at", "end_at", "release_at", "start", "end", "release", "crew"),
    *("setup_start_at", "setup_end_at", "setup_start", "setup_end", "setup_crew", "order_lines"),
)


def steps_csv(plant: Plant, schedule: Schedule) -> bytes:
    rows = (_step_row(plant, batch, step) for batch in schedule.batches for step in batch.steps)
    return csv_bytes(CSV_HEADER, rows)


def plan_workbook(plant: Plant, schedule: Schedule) -> bytes:
    plan = schedule.batches
    sheets = [
        Sheet("Summary", ("Item", "Value"), list(_summary(plant, schedule)), filtered=False),
        _orders(plant, plan),
        _units(plant, plan),
        _operators(plant, plan),
    ]
    if schedule.changes:
        sheets.append(_changes(plant, schedule.changes))
    return workbook_bytes(sheets)


def _step_row(plant: Plant, batch: Batch, step: Step) -> Row:
    calendar, setup = plant.calendar, step.setup
    order = plant.order_named.get(batch.order)
    setup_cells: Row = (None,) * 5
    if setup:
        setup_cells = (
            *(calendar.start_at(setup.start), calendar.end_at(setup.end, setup.start)),
            *(minutes(setup.start), minutes(setup.end), ", ".join(setup.crew)),
        )
    return (
        *(batch.name, batch.order, batch.product, batch.amount, step.stage, step.unit),
        *(calendar.start_at(step.start), calendar.end_at(step.end, step.start)),
        calendar.moment(release_clock(plant, batch, step)),
        *(minutes(step.start), minutes(step.end), minutes(step.release), ", ".join(step.crew)),
        *setup_cells,
        ", ".join(line.name for line in order.lines) if order else None,
    )


def _start(calendar: Calendar, time: int) -> datetime | float:
    return calendar.start_at(time) or minutes(time)


def _end(calendar: Calendar, time: int, began: int = 0) -> datetime | float:
    return calendar.end_at(time, began) or minutes(time)


def _times(calendar: Calendar, *titles: str) -> tuple[str, ...]:
    return titles if calendar.origin else tuple(f"{title} (min)" for title in titles)


def _summary(plant: Plant, schedule: Schedule) -> Iterator[Row]:
    yield "Plant", plant.title or wording.UNTITLED
    yield "Status", wording.headline(schedule)
    yield "Meaning", f"{wording.verdict(plant, schedule)} {wording.stop_reason(schedule)}".strip()
    if schedule.has_plan:
        yield from _figures(plant, schedule)
    if schedule.solver:
        yield "Solver", schedule.solver
    if len(schedule.rounds) > 1:
        for run in schedule.rounds:
            result = f"objective {wording.levels(run.objective)}, bound {wording.levels(run.bound)}"
            yield f"Round for {run.date}", f"{run.status.value}, {result}"
    if conflict := schedule.conflict:
        yield "Conflict", wording.conflict_heading(conflict)
        yield from ((str(span), span.text) for span in conflict.statements)
        yield from (("What would help", remedy) for remedy in conflict.remedies)
    yield from ((note.level.capitalize(), note.message) for note in schedule.notes)


def _figures(plant: Plant, schedule: Schedule) -> Iterator[Row]:
    plan, calendar = schedule.batches, plant.calendar
    if calendar.origin:
        yield "Start", calendar.start_at(0)
        yield "Finish", calendar.end_at(*finish(plan))
    yield "Makespan (working min)", minutes(facts.makespan(plan))
    if schedule.now is not None:
        yield *_times(calendar, "Replanned from"), _start(calendar, schedule.now)
    yield "Orders", len(plant.orders)
    yield "Late orders", len(lateness.late_orders(plant, plan))
    yield "Batches", len(plan)
    if (surplus := wording.surplus(plant, plan)) is not None:
        yield "Surplus (kg)", surplus
    for name, value, bound in wording.by_level(plant, schedule):
        yield "Objective", name
        yield "Objective's value", value
        yield "Proven bound", "none" if bound is None else bound
    for load in utilisation.busiest(plant, plan, 3):
        yield f"{load.unit} in use (%)", round(100 * load.share, 1)


def _orders(plant: Plant, plan: Plan) -> Sheet:
    calendar = plant.calendar

    def row(delivery: Delivery, merged_into: str | None = None) -> Row:
        order = delivery.order
        has_surplus = order.amount is not None
        made = (facts.made_kg(delivery), delivery.surplus if has_surplus else None)
        return (
            *(order.name, order.product, None if order.lines else order.amount),
            None if order.lines else order.batches,
            *((None,) * 3 if merged_into else (*made, len(delivery.batches))),
            None if delivery.end is None else _end(calendar, *finish(delivery.batches)),
            _end(calendar, order.due.seconds) if order.due else None,
            minutes(delivery.late) if order.due else None,
            f"line of merged order {merged_into}" if merged_into else "merged" * bool(order.lines),
        )

    rows = []
    for delivery in deliveries(plant, plan):
        # What was ordered stands on the lines and what was made on the whole, so columns add up.
        rows += [row(delivery), *(row(x, delivery.order.name) for x in facts.lines_of(delivery))]
    for name, batches in facts.cancelled(plant, plan).items():
        kg = facts.made_in_all(batches) or None
        end = _end(calendar, *finish(tuple(batches)))
        product = batches[0].product
        rows.append((name, product, None, None, kg, kg, len(batches), end, None, None, "cancelled"))
    header = (
        *("Order", "Product", "Ordered (kg)", "Ordered (batches)", "Made (kg)", "Surplus (kg)"),
        *("Batches", *_times(calendar, "Ready", "Due"), "Late (working min)", "Remark"),
    )
    return Sheet("Orders", header, rows)


def _activity_cells(calendar: Calendar, activity: facts.Activity) -> Row:
    work, batch = activity.work, activity.batch
    return (
        *(_start(calendar, work.start), _end(calendar, work.end, work.start)),
        minutes(work.end - work.start),
        *("setup" if activity.is_setup else "work", batch.name, batch.product),
        None if activity.is_setup else batch.amount,
    )


def _activity_header(calendar: Calendar) -> tuple[str, ...]:
    return *_times(calendar, "Start", "End"), "Working min", "Task", "Batch", "Product", "kg"


def _units(plant: Plant, plan: Plan) -> Sheet:
    calendar = plant.calendar
    rows = [
        (
            *(unit, activity.step.stage, *_activity_cells(calendar, activity)),
            None
            if activity.is_setup
            else _end(calendar, activity.release, last_start(plant, activity.batch, activity.step)),
            crew_names(activity.work.crew),
        )
        for unit, work in facts.by_unit(plant, plan).items()
        for activity in work
    ]
    header = ("Unit", "Stage", *_activity_header(calendar), *_times(calendar, "Unit free"), "Crew")
    return Sheet("Units", header, rows, paged_by=1)


def _operators(plant: Plant, plan: Plan) -> Sheet:
    calendar = plant.calendar

    def day(activity: facts.Activity) -> Row:
        return (facts.working_day(calendar, activity.work.start),) if calendar.origin else ()

    rows = [
        (name, *day(activity), activity.step.unit, *_activity_cells(calendar, activity))
        for name, work in facts.by_operator(plant, plan).items()
        for activity in work
    ]
    header = ("Operator", *["Day"] * bool(calendar.origin), "Unit", *_activity_header(calendar))
    return Sheet("Operators", header, rows, paged_by=1)


def _changes(plant: Plant, changes: Changes) -> Sheet:
    rows = change_rows(plant, changes)
    cells = [(kind, batch.name, text) for kind, batch, text in rows]
    return Sheet("Changes", ("Change", "Batch", "Details"), cells)
