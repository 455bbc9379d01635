"""The sheets for the office: the summary, the orders, what is late and why, and what changed."""

from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.plant.clock_times import finish_clock
from hfsdsl.plant.ir import Measure, Plant
from hfsdsl.plant.measure import Delivery, deliveries
from hfsdsl.plant.schedule import Batch, Changes, Schedule
from hfsdsl.reports.analysis import facts, lateness, utilisation, wording
from hfsdsl.reports.analysis.changes import change_rows, crew_changes
from hfsdsl.reports.analysis.critical_path import Chains, Link
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration
from hfsdsl.reports.schedule_json.document import minutes
from hfsdsl.reports.spreadsheet.times import at, titles
from hfsdsl.reports.spreadsheet.writers import Row, Sheet

MOST_LINKS = 100  # of each chain, counted from its end


class Overview:
    """The sheets that sum a plan up."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self._plant, self._calendar, self._schedule = plant, plant.calendar, schedule
        self._plan, self._chains = schedule.batches, Chains(plant, schedule)
        self._late = lateness.explained(plant, schedule, self._chains)
        self._loads = utilisation.loads(plant, self._plan) if self._plan else []

    def summary(self) -> Sheet:
        return Sheet("Summary", ("Item", "Value"), list(self._summary()), filtered=False)

    def orders(self) -> Sheet:
        plant, rows = self._plant, []
        why = {late.order.name: why for late, why in self._late}
        for delivery in deliveries(plant, self._plan):
            # Lines have what was ordered, and their whole what was made, so that columns add up.
            rows.append((*self._order(delivery), why.get(delivery.order.name)))
            for line in facts.lines_of(delivery):
                rows.append((*self._order(line, delivery.order.name), why.get(line.order.name)))
        for remark, groups in (("cancelled", facts.cancelled), ("for stock", facts.for_stock)):
            rows += [self._unordered(each, remark) for each in groups(plant, self._plan).values()]
        header = (
            *("Order", "Product", "Ordered (kg)", "Ordered (batches)", "Made (kg)", "Surplus (kg)"),
            *("Batches", *titles(self._calendar, "Ready", "Due"), "Late (working min)", "Remark"),
            *("Ordered", "From stock", "Made", "Measure", "Late (clock min)", "Why late"),
        )
        return Sheet("Orders", header, rows)

    def changes(self, changes: Changes) -> Sheet:
        rows: list[Row] = [
            (kind, batch.name, text) for kind, batch, text in change_rows(self._plant, changes)
        ]
        if crews := crew_changes(self._plant, changes, Names(self._plant, self._plan)):
            rows.append(("crew", None, crews))
        return Sheet("Changes", ("Change", "Batch", "Details"), rows)

    def causes(self) -> Sheet:
        """The chain that leads to each late order's end."""
        calendar, explained = self._calendar, self._late[: lateness.MOST_EXPLAINED]
        chains = [(late.order.name, self._chains.to_end_of(late.batch)) for late, _ in explained]

        def row(link: Link) -> Row:
            start, end = calendar.start_clock(link.start), calendar.end_clock(link.end, link.start)
            return (
                *(at(calendar, start), at(calendar, end), minutes(end - start), link.kind),
                *(link.activity.batch.name, link.activity.step.unit, link.reason),
            )

        rows = [(name, *row(link)) for name, links in chains for link in links[-MOST_LINKS:]]
        times = titles(calendar, "Start", "End")
        return Sheet(
            "Causes", ("Late order", *times, "Clock min", "What", "Batch", "Unit", "Why then"), rows
        )

    def use(self) -> Sheet:
        def row(load: utilisation.Load) -> Row:
            parts = (load.span, load.work, load.setup, load.holding, load.idle)
            return load.unit, *(round(part / 3600, 2) for part in parts), round(100 * load.share, 1)

        hours = (f"{name} (h)" for name in ("Own hours", "Work", "Setups", "Holding", "Idle"))
        return Sheet("Use", ("Unit", *hours, "In use (%)"), list(map(row, self._loads)))

    def _summary(self) -> Iterator[Row]:
        plant, schedule = self._plant, self._schedule
        meaning = f"{wording.verdict(plant, schedule)} {wording.stop_reason(schedule)}"
        yield "Plant", plant.title or wording.UNTITLED
        yield "Status", wording.headline(schedule)
        yield "Meaning", meaning.strip()
        if schedule.has_plan:
            yield from self._figures()
        if schedule.solver:
            yield "Solver", schedule.solver
        for late, why in self._late[: lateness.MOST_EXPLAINED]:
            yield f"Late: {late.order.name}", f"By {duration(late.seconds)}. Why: {why}."
        for run in schedule.rounds if len(schedule.rounds) > 1 else ():
            result = f"objective {wording.levels(run.objective)}, bound {wording.levels(run.bound)}"
            yield f"Round for {run.date}", f"{run.status.value}, {result}"
        if conflict := schedule.conflict:
            yield "Conflict", wording.conflict_heading(conflict)
            yield from ((str(span), span.text) for span in conflict.statements)
            yield from (("What would help", remedy) for remedy in conflict.remedies)
        yield from ((note.level.capitalize(), note.message) for note in schedule.notes)

    def _figures(self) -> Iterator[Row]:
        plant, plan, calendar, now = self._plant, self._plan, self._calendar, self._schedule.now
        if calendar.origin:
            yield "Start", calendar.start_at(0)
            yield "Finish", calendar.moment(finish_clock(calendar, plan))
        yield "Makespan (working min)", minutes(facts.makespan(plan))
        if now is not None:
            yield *titles(calendar, "Replanned from"), at(calendar, calendar.start_clock(now))
        yield "Orders", len(plant.orders)
        yield "Late orders", len(self._late)
        yield "Batches", len(plan)
        yield from ((f"Surplus ({unit})", sum_) for unit, sum_ in wording.surplus_sums(plant, plan))
        for name, value, bound in wording.by_level(plant, self._schedule):
            yield "Objective", name
            yield "Objective's value", value
            yield "Proven bound", "none" if bound is None else bound
        for load in sorted(self._loads, key=lambda load: -load.share)[:3]:
            yield f"{load.unit} in use (%)", round(100 * load.share, 1)

    def _order(self, delivery: Delivery, merged_into: str | None = None) -> Row:
        order, calendar = delivery.order, self._calendar
        shown, due = amounts.of_order(self._plant, order), lateness.due_clock(calendar, order)
        ordered = None if order.lines else order.amount
        made = None if merged_into else facts.amount_made(delivery)
        surplus = None if merged_into or order.amount is None else delivery.surplus
        return (
            *(order.name, order.product, self._kg(order.product, ordered)),
            None if order.lines else order.batches,
            *(self._kg(order.product, made), self._kg(order.product, surplus)),
            None if merged_into else len(delivery.batches),
            at(calendar, finish_clock(calendar, delivery.batches)) if delivery.batches else None,
            None if due is None else at(calendar, due),
            minutes(delivery.late) if order.due else None,
            f"line of merged order {merged_into}" if merged_into else "merged" * bool(order.lines),
            *map(shown.value, (ordered, order.from_stock or None, made)),
            None if order.amount is None and made is None else shown.unit,
            minutes(lateness.lateness(calendar, delivery)) if order.due else None,
        )

    def _unordered(self, batches: list[Batch], remark: str) -> Row:
        """Batches for the stock, or for an order that was cancelled, which are all surplus."""
        product, made = batches[0].product, facts.good_in_all(self._plant, batches) or None
        shown = amounts.of_item(self._plant, product)
        kg, end = self._kg(product, made), finish_clock(self._calendar, tuple(batches))
        return (
            *(batches[0].order, product, None, None, kg, kg if remark == "cancelled" else None),
            *(len(batches), at(self._calendar, end), None, None, remark, None, None),
            *(shown.value(made), made and shown.unit, None, None),
        )

    def _kg(self, product: str, amount: Fraction | None) -> Fraction | None:
        return self._plant.measures_of(product).convert(amount, Measure.MASS)
