"""What `solve` prints: whether anything is late and why, what runs where, and what changed."""

from rich.console import Console

from hfsdsl.plant.clock_times import finish_clock
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Changes, Conflict, Plan, Schedule, Status
from hfsdsl.plant.wording import counted
from hfsdsl.reports.analysis import lateness, wording
from hfsdsl.reports.analysis.changes import change_counts, change_rows, crew_changes
from hfsdsl.reports.analysis.facts import makespan
from hfsdsl.reports.analysis.orders import order_rows
from hfsdsl.reports.formatting.clock import Clock, days_and_hours, in_minutes
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration
from hfsdsl.reports.terminal.gantt import draw_gantt
from hfsdsl.reports.terminal.screen import INDENT, Screen
from hfsdsl.reports.terminal.stock import print_stock
from hfsdsl.reports.terminal.work import WorkLists, print_use

_STATUS_STYLES = {
    Status.OPTIMAL: "bold green",
    Status.FEASIBLE: "bold cyan",
    Status.INFEASIBLE: "bold red",
    Status.UNKNOWN: "bold yellow",
}


def print_schedule(plant: Plant, schedule: Schedule, console: Console) -> None:
    """Prints a plan and how good it is, or why there is none."""
    screen, plan = Screen(console), schedule.batches
    if plant.title:
        screen.paragraph(plant.title, "bold")
    _status(screen, plant, schedule)
    if schedule.has_plan:
        _figures(screen, plant, schedule)
        _answers(screen, plant, schedule)
    if len(schedule.rounds) > 1:
        _rounds(screen, schedule)
    if schedule.conflict:
        _conflict(screen, schedule.conflict)
    if plan:
        screen.line()  # the top of a long plan has scrolled away by now
        screen.paragraph(wording.one_line(plant, schedule), _STATUS_STYLES[schedule.status])
    screen.show()


def _answers(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    plan, work = schedule.batches, WorkLists(plant, schedule)
    _late(screen, plant, schedule)
    work.print_ahead(screen)
    if schedule.changes:
        _changes(screen, plant, plan, schedule.changes)
    work.print_past(screen)
    _orders(screen, plant, plan)
    if plan:
        print_stock(screen, plant, schedule)
        print_use(screen, plant, schedule)
        draw_gantt(screen, plant, plan)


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
    rows = [("Finish", _finish(plant, plan))] if plan else []
    if schedule.now is not None:
        rows.append(("Kept", f"all that began before {clock.start(schedule.now)}"))
    made = f"{counted(len(plan), 'batch')} for {counted(len(plant.orders), 'order')}"
    if surplus := wording.surplus_words(plant, plan):
        made += f", with {surplus} of surplus"
    if scrapped := sum(batch.is_scrapped for batch in plan):
        made += f"; {scrapped:,} of them scrapped"
    rows.append(("Makes", made))
    for level, (name, result) in enumerate(wording.level_results(plant, schedule)):
        title = "then" if level else "Objective"
        is_short = len(name) <= 20
        rows += [(title, f"{name} = {result}")] if is_short else [(title, result), ("", name)]
    if plant.calendar.has_pauses:
        rows.append(("", "Times in the objective are working minutes."))
    if schedule.solver:
        rows.append(("Solver", schedule.solver))
    screen.line()
    screen.table(("", ""), rows)


def _finish(plant: Plant, plan: Plan) -> str:
    calendar, end = plant.calendar, makespan(plan)
    text = Clock(calendar).finish(plan, year=True)
    if calendar.origin:
        whole = finish_clock(calendar, plan) - calendar.start_clock(0)
        text += f", after {days_and_hours(max(whole, 0))}"
    return f"{text} ({in_minutes(end)} working minutes)" if calendar.has_pauses else text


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
    header = ("Order", "Product", "Ordered", "From stock", "Made", "Batches", "Ready", "Due")
    names_tell = all(row.name.startswith(row.product) for row in rows)
    cells = (
        (
            f"+ {row.name}" if row.is_line else row.name,
            "" if row.is_line or names_tell else row.product,
            row.ordered,
            row.from_stock,
            row.made,
            row.batches,
            "" if row.is_line else row.ready,
            row.due,
        )
        for row in rows
    )
    styles = ["red" if row.late else "dim" if row.is_line else "" for row in rows]
    screen.table(header, cells, right=header[2:6], styles=styles, spare=("Batches", "Product"))


def _late(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    if not any(order.due for order in plant.orders):
        return
    clock, names = Clock(plant.calendar), Names(plant, schedule.batches)
    if not (late := lateness.explained(plant, schedule)):
        screen.line()
        screen.paragraph("No order is late.", "green")
        return
    screen.heading("Late orders", "by the clock" * plant.calendar.has_pauses)
    rows = (
        (names.order(x.order.name), clock.by(x.due), clock.at(x.ready), duration(x.seconds))
        for x, _ in late
    )
    notes = [why and f"Why: {why}." for _, why in late]
    screen.table(("Order", "Due", "Ready", "Late by"), rows, right=["Late by"], notes=notes)
    if len(late) > lateness.MOST_EXPLAINED:
        screen.paragraph(f"Only the {lateness.MOST_EXPLAINED} latest are explained.", "dim", INDENT)


def _changes(screen: Screen, plant: Plant, plan: Plan, changes: Changes) -> None:
    names = Names(plant, plan + changes.dropped)
    rows = change_rows(plant, changes)
    screen.heading("Changes from the old plan", change_counts(rows))
    screen.table(("", "", ""), ((kind, names.batch(batch), text) for kind, batch, text in rows))
    if crews := crew_changes(plant, changes, names):
        screen.paragraph(crews, indent=INDENT)
