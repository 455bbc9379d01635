"""What `solve` prints."""

from collections.abc import Iterator

from rich.console import Console

from hfsdsl.plant.clock_times import last_start
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Changes, Conflict, Plan, Schedule, Status
from hfsdsl.reports.analysis import wording
from hfsdsl.reports.analysis.changes import change_counts, change_rows
from hfsdsl.reports.analysis.facts import Activity, by_unit, makespan
from hfsdsl.reports.analysis.lateness import late_orders
from hfsdsl.reports.analysis.orders import order_rows
from hfsdsl.reports.formatting.clock import Clock, in_minutes
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import counted, crew_names, duration, mass, number
from hfsdsl.reports.terminal.gantt import draw_gantt
from hfsdsl.reports.terminal.screen import INDENT, Screen

_STATUS_STYLES = {
    Status.OPTIMAL: "bold green",
    Status.FEASIBLE: "bold cyan",
    Status.INFEASIBLE: "bold red",
    Status.UNKNOWN: "bold yellow",
}


def print_schedule(plant: Plant, schedule: Schedule, console: Console) -> None:
    screen, plan = Screen(console), schedule.batches
    if plant.title:
        screen.paragraph(plant.title, "bold")
    _status(screen, plant, schedule)
    if schedule.has_plan:
        _figures(screen, plant, schedule)
    if len(schedule.rounds) > 1:
        _rounds(screen, schedule)
    if schedule.conflict:
        _conflict(screen, schedule.conflict)
    if schedule.has_plan:
        _orders(screen, plant, plan)
        _late(screen, plant, plan)
    if plan:
        _work(screen, plant, plan)
        draw_gantt(screen, plant, plan)
    if schedule.changes and schedule.has_plan:
        _changes(screen, plant, plan, schedule.changes)
    if plan:
        screen.line()  # the top of a long plan has scrolled away by now
        screen.paragraph(wording.one_line(plant, schedule), _STATUS_STYLES[schedule.status])
    screen.show()


def _status(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    verdict = f"{wording.headline(schedule)}. {wording.verdict(plant, schedule)}"
    screen.paragraph(verdict, _STATUS_STYLES[schedule.status])
    if reason := wording.stop_reason(schedule):
        screen.paragraph(reason)
    if schedule.status is Status.UNKNOWN and schedule.stopped_by == "time_limit":
        other = "" if schedule.solver == "cpsat" else ", or --solver cpsat, which is good at proofs"
        screen.paragraph(f"Try a longer --time-limit{other}.")


def _figures(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    plan, clock = schedule.batches, Clock(plant.calendar)
    end = makespan(plan)
    finish = f"{clock.finish(plan, year=True)}, after {in_minutes(end)} working minutes"
    rows = [("Finish", finish if clock.is_dated else clock.end(end))] if plan else []
    if schedule.now is not None:
        rows.append(("Kept", f"all that began before {clock.start(schedule.now)}"))
    made = f"{counted(len(plan), 'batch')} for {counted(len(plant.orders), 'order')}"
    if surplus := wording.surplus(plant, plan):
        made += f", with {mass(surplus)} of surplus"
    rows.append(("Makes", made))
    for level, (name, result) in enumerate(wording.level_results(plant, schedule)):
        title = "then" if level else "Objective"
        is_short = len(name) <= 20
        rows += [(title, f"{name} = {result}")] if is_short else [(title, result), ("", name)]
    if schedule.solver:
        rows.append(("Solver", schedule.solver))
    screen.line()
    screen.table(("", ""), rows)


def _rounds(screen: Screen, schedule: Schedule) -> None:
    screen.heading("Rounds")
    header = wording.ROUND_HEADER
    screen.table(header, wording.round_rows(schedule), right=header[2:])


def _conflict(screen: Screen, conflict: Conflict) -> None:
    screen.line()
    screen.paragraph(wording.conflict_heading(conflict), "bold")
    for span in conflict.statements:
        # Never wrapped, so that an editor can follow the place.
        screen.line((f"{INDENT}{span}: ", "dim"), (span.text.expandtabs(1), ""))
        if (whole := " ".join(span.source_line.split())) != " ".join(span.text.split()):
            screen.paragraph(f"in: {whole}", "dim", INDENT * 3)
    if conflict.remedies:
        screen.heading("What would help", "each is enough alone" * (len(conflict.remedies) > 1))
        screen.table(("", ""), (("-", remedy) for remedy in conflict.remedies))


def _orders(screen: Screen, plant: Plant, plan: Plan) -> None:
    rows = list(order_rows(plant, plan))
    if not rows:
        return
    screen.heading("Orders", "+ marks the lines of a merged order" * any(r.is_line for r in rows))
    header = ("Order", "Product", "Ordered", "Made", "Batches", "Ready")
    names_tell = all(row.name.startswith(row.product) for row in rows)
    cells = (
        (
            f"+ {row.name}" if row.is_line else row.name,
            "" if row.is_line or names_tell else row.product,
            row.ordered,
            row.made,
            row.batches,
            "" if row.is_line else row.ready,
        )
        for row in rows
    )
    styles = ["red" if row.late else "dim" if row.is_line else "" for row in rows]
    screen.table(header, cells, right=header[2:5], styles=styles)


def _late(screen: Screen, plant: Plant, plan: Plan) -> None:
    if not any(order.due for order in plant.orders):
        return
    clock, names = Clock(plant.calendar), Names(plant, plan)
    rows = [
        (
            names.order(line.order.name),
            clock.by(line.due),
            clock.at(line.ready),
            duration(line.seconds),
        )
        for line in late_orders(plant, plan)
    ]
    if not rows:
        screen.paragraph("No order is late.", "green", INDENT)
        return
    screen.heading("Late orders")
    screen.table(("Order", "Due", "Ready", "Late by"), rows, right=["Late by"])


def _work(screen: Screen, plant: Plant, plan: Plan) -> None:
    clock, names = Clock(plant.calendar), Names(plant, plan)
    work = by_unit(plant, plan)
    names_tell = all(names.batch(batch).startswith(batch.product) for batch in plan)
    rows = [
        row
        for activities in work.values()
        for row in _unit_rows(plant, activities, names, names_tell)
    ]
    overnight = any("+" in row[3] + row[4] for row in rows)
    remark = "+1 is the next day" * overnight if clock.is_dated else "in minutes"
    screen.heading("Work by unit", remark)
    header = ("Unit", "Day", "Start", "End", "Free", "Batch", "Product", "kg", "Crew")
    styles = [
        "dim" if activity.is_setup else ""
        for activities in work.values()
        for activity in activities
    ]
    right = ["kg"] if clock.is_dated else ["Start", "End", "Free", "kg"]
    screen.table(header, rows, right=right, styles=styles)
    if idle := [unit for unit, activities in work.items() if not activities]:
        screen.paragraph(f"Not used: {', '.join(idle)}", "dim", INDENT)


def _unit_rows(
    plant: Plant, activities: list[Activity], names: Names, names_tell: bool
) -> Iterator[tuple[str, ...]]:
    clock, day = Clock(plant.calendar), None
    for activity in activities:
        batch, work = activity.batch, activity.work
        start, end = clock.brief(work.start, work.end)
        began = work.start if activity.is_setup else last_start(plant, batch, activity.step)
        _, free = clock.brief(work.start, activity.release, began)
        today = clock.day(work.start).partition(" ")[2]
        name = "setup" if activity.is_setup else names.batch(batch)
        yield (
            activity.step.unit if day is None else "",
            today if today != day else "",
            start,
            end,
            free if activity.release != work.end or free != end else "",
            name,
            "" if activity.is_setup or names_tell else batch.product,
            "" if activity.is_setup or batch.amount is None else number(batch.amount),
            crew_names(work.crew),
        )
        day = today


def _changes(screen: Screen, plant: Plant, plan: Plan, changes: Changes) -> None:
    names = Names(plant, plan + changes.dropped)
    rows = change_rows(plant, changes)
    screen.heading("Changes from the old plan", change_counts(rows))
    screen.table(("", "", ""), ((kind, names.batch(batch), text) for kind, batch, text in rows))
