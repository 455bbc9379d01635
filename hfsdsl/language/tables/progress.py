"""What really happened to the steps of a plan, from a table such as its own `Progress` sheet."""

import re
from collections import defaultdict
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from math import ceil

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError, Findings, nearest
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline
from hfsdsl.language.tables.cells.dates import Dates
from hfsdsl.language.tables.cells.names import LooseNames, says_total
from hfsdsl.language.tables.cells.numbers import Numbers, is_number, unit_word
from hfsdsl.language.tables.cells.units import size_in, size_of, unit_named
from hfsdsl.language.tables.grid import Grid, NumberCell, Row
from hfsdsl.language.tables.header.finding import HeaderSearch, open_table
from hfsdsl.language.tables.header.headings import Heading, key_of, readings
from hfsdsl.language.tables.table import check_width, content, note_ignored_columns
from hfsdsl.language.tables.vocabulary import load, plain
from hfsdsl.plant.calendar import DAY
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.ir.actuals import Actual, StepStatus
from hfsdsl.plant.schedule import Batch, Plan, Step
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import listed

NEWS = ("started", "ended", "quantity", "status")
_DATE = re.compile(r"@\d{4}-(\d\d-\d\d)")


def read_progress_table(context: Context, path: str, plant: Plant, plan: Plan) -> list[Actual]:
    """The rows that have news. What is wrong in the table goes to the context's findings."""
    sheets = load("progress")["sheets"]
    search = HeaderSearch(_score, _no_header, sheets["likely"], sheets["unlikely"])
    table = _ProgressTable(*open_table(context, path, None, search), plant, plan, context.findings)
    limits.PROGRESS_ROWS.check(len(table.rows), table.header.span)
    news = list(filter(None, (context.findings.attempt(table.read, row) for row in table.rows)))
    if ignored := table.ignored():
        hint = f"what happened is read from {listed(NEWS)}"
        note_ignored_columns(context, table.header, ignored, hint)
    if moved := [row for row in news if row == Actual(row.batch, row.stage, row.span, row.unit)]:
        message = f"{moved[0].batch} is taken to have run on {moved[0].unit}, against the plan"
        hint = "if this sheet was written with an older plan, use that of the plan you keep"
        context.findings.note("other-unit", message, moved[0].span, hint)
    return news


def _columns(row: Row) -> list[tuple[str, int, Heading]]:
    roles = {key_of(h): role for role, each in load("progress")["headings"].items() for h in each}
    found = ((i, h) for i, cell in enumerate(row.cells) if cell for h in readings(cell[:100]))
    return list({i: (roles[h.key], i, h) for i, h in found if h.key in roles}.values())


def _score(row: Row) -> int:
    roles = {role for role, _, _ in _columns(row)}
    return len(roles) if "batch" in roles and not roles.isdisjoint(NEWS) else 0


def _no_header(grids: list[Grid], file: Span) -> FaultError:
    first = next((grid.rows[0].span for grid in grids if grid.rows), file)
    message = f"this table needs a column `batch`, and one of {listed(NEWS, 'or')}"
    hint = "fill in the `Progress` sheet that `solve -o plan.xlsx` writes"
    return FaultError("no-header", message, first, hint)


class _ProgressTable:
    """Reads the rows of one table as actuals for a plan."""

    def __init__(
        self, grid: Grid, header: int, plant: Plant, plan: Plan, findings: Findings
    ) -> None:
        self.header, self.rows = grid.rows[header], grid.rows[header + 1 :]
        self._grid, self._plant, self._findings = grid, plant, findings
        self._columns: dict[str, int] = {}
        self._headings: dict[str, Heading] = {}
        for role, index, heading in _columns(self.header):
            if self._columns.setdefault(role, index) != index:
                message = f"there is a `{role}` column already"
                raise self.header.fault(index, "repeated", message, "rename or remove one")
            self._headings[role] = heading
        self._batches = {batch.name: batch for batch in plan if batch.steps}
        self._spellings = defaultdict[str, list[Batch]](list)
        for batch in self._batches.values():
            for spelling in _spellings(batch.name):
                self._spellings[spelling].append(batch)
        # A step may have run on a unit that has since left the plant.
        self._stage_of = {step.unit: step.stage for batch in plan for step in batch.steps}
        self._stage_of |= {name: unit.stage for name, unit in plant.units.items()}
        self._unit_names = LooseNames(self._stage_of, "unit", "equipment")
        times = [self._columns[role] for role in ("started", "ended") if role in self._columns]
        self._dates = Dates(grid, times, plant.calendar.zone)
        quantity = self._columns.get("quantity")
        self._numbers = Numbers(self.rows, times if quantity is None else [quantity])

    def ignored(self) -> list[int]:
        """The columns that hold something and are not read, but for those that show the plan."""
        titles = enumerate(map(plain, self.header.cells))
        others = (i for i, title in titles if not title.startswith(("planned", "product")))
        unread = (i for i in others if i not in self._columns.values())
        return [i for i in unread if any(row[i] for row in self.rows)]

    def read(self, row: Row) -> Actual | None:
        check_width(self._grid, self.header, row)
        has_news = any(self._text(row, role) for role in NEWS)
        name = self._text(row, "batch")
        if not self._spellings[plain(name)] and (not has_news or says_total(name)):
            return None  # a blank line of an older plan's sheet, or a sum
        batch = self._batch(row)
        unit = (
            self._unit_names.read(row, self._columns["unit"]) if self._text(row, "unit") else None
        )
        step = self._step(row, batch, unit)
        unit = None if step is None or unit == step.unit else unit
        if unit and unit not in self._plant.units:
            message = f"the plant has no unit {unit}, and the plan has this step on another"
            raise row.fault(self._columns["unit"], "unknown-name", message, "correct the cell")
        if not (has_news or unit):
            return None
        started = self._clock(row, "started", step, None)
        ended = self._clock(row, "ended", step, started)
        amount, status = self._amount(row, batch), self._status(row)
        return Actual(
            batch.name, step.stage if step else None, row.span, unit, started, ended, amount, status
        )

    def _text(self, row: Row, role: str) -> str:
        """A mark for nothing, such as a dash, is a blank unless something has that name."""
        cell = row[self._columns[role]] if role in self._columns else ""
        names = {"stage": self._plant.stage_index, "unit": self._stage_of}.get(role, ())
        return cell if cell in names else content(cell)

    def _batch(self, row: Row) -> Batch:
        """Reports leave the date out of a name where they can, so a table may too."""
        text = self._text(row, "batch")
        if text in self._batches:
            return self._batches[text]
        # An apostrophe keeps a name from being taken for a formula.
        alike = self._spellings.get(plain(text)) or self._spellings[plain(text.removeprefix("'"))]
        if len(alike) == 1:
            return alike[0]
        meant = listed((batch.name for batch in alike), "or") or nearest(text, self._batches)
        message = f"the plan has no batch called '{text}'" if text else "this row names no batch"
        hint = f"did you mean {meant}?" if meant else "name it as the `Progress` sheet does"
        raise row.fault(self._columns["batch"], "unknown-name", message, hint)

    def _step(self, row: Row, batch: Batch, unit: str | None) -> Step | None:
        stage = self._text(row, "stage") or (self._stage_of[unit] if unit else "")
        if not stage:
            return batch.steps[0] if len(batch.steps) == 1 else None
        column = self._columns["stage" if self._text(row, "stage") else "unit"]
        by_stage = {step.stage: step for step in batch.steps}
        loosely = {plain(name): step for name, step in by_stage.items()}
        step = by_stage.get(stage) or loosely.get(plain(stage.removeprefix("'")))
        if step is None:
            stages = listed(step.stage for step in batch.steps)
            message = f"{batch.name} has no step in '{stage}'"
            raise row.fault(column, "unknown-name", message, f"its stages are {stages}")
        if unit and unit != step.unit and self._stage_of[unit] != step.stage:
            message = f"{unit} is not in {step.stage}"
            raise row.fault(self._columns["unit"], "wrong-kind", message, "correct one of the two")
        return step

    def _clock(self, row: Row, role: str, step: Step | None, started: int | None) -> int | None:
        """A time without a date is on the day of the planned start; an end, the next such time."""
        if not (text := self._text(row, role)):
            return None
        column, calendar = self._columns[role], self._plant.calendar
        if step is None:
            raise row.fault(column, "empty-cell", "this row names no step", "give its `stage`")
        word = unit_word(text) or self._headings[role].unit or ("" if calendar.origin else "min")
        if is_number(text) and (size := size_in(unit_named(word), q.DURATION)):
            minutes = self._numbers.bare(row, column) * size
            limits.HOURS.check(ceil(minutes / 60), row.cell_span(column))
            time = round(60 * minutes)
            return calendar.start_clock(time) if role == "started" else calendar.end_clock(time)
        when, start = self._dates.read(row, column), step.start_clock(calendar)
        if when.clock is None and not text.endswith("00"):
            raise row.fault(column, "no-time", "this has no time of day", "add one, as in 14:30")
        start = start if started is None else started
        begins = calendar.moment(start)
        on_day = replace(when, day=when.day or (begins and begins.date()), clock=when.clock or 0)
        timeline = Timeline(calendar)
        clock = timeline.clock(on_day, ends=False)
        if when.day is None and role == "ended" and clock < start and on_day.day:
            return timeline.clock(replace(on_day, day=on_day.day + timedelta(1)), ends=False)
        if when.day is None and role == "started" and abs(clock - start) > DAY // 2:
            message = f"this is taken to be on {on_day.day}, over 12 h from the planned start"
            self._findings.warn("which-day", message, when.span, "write its date as well")
        return clock

    def _amount(self, row: Row, batch: Batch) -> Fraction | None:
        """A bare number is in the row's `measure`, the heading's, or else the product's own."""
        if not (text := self._text(row, "quantity")):
            return None
        column, measures = self._columns["quantity"], self._plant.measures_of(batch.product)
        heading, stated = self._headings["quantity"], self._text(row, "measure")
        word = unit_word(text) or heading.unit or stated or self._assumed_unit(row, batch)
        scale = (
            text.shown_scale if isinstance(text, NumberCell) and unit_word(text) else heading.scale
        )
        size = size_of(unit_named(word) or "")
        one = size.measured() if size else None
        factor = one and measures.convert(Fraction(1), one.measure)
        if not one or not factor:
            message = f"{batch.product} cannot be measured in `{word}`"
            raise row.fault(column, "dimension", message, f"give it in {measures.own}")
        amount = self._numbers.bare(row, column) * scale * one.size / factor
        limits.AMOUNT.check(ceil(amount), row.cell_span(column))
        return amount

    def _assumed_unit(self, row: Row, batch: Batch) -> str:
        """The product's own, with a warning if the work lists show the batch in another."""
        measures = self._plant.measures_of(batch.product)
        order = self._plant.order_named.get(batch.order)
        shown = order.shown_unit if order and order.amount else measures.shown[0]
        if shown != measures.own.value:
            message = f"this is taken as {measures.own}, though reports show the batch in {shown}"
            span = row.cell_span(self._columns["quantity"])
            self._findings.warn("which-unit", message, span, "write the unit after the number")
        return measures.own.value

    def _status(self, row: Row) -> StepStatus | None:
        text = plain(self._text(row, "status"))
        for status, words in load("progress")["statuses"].items():
            if not text or text in map(plain, words):
                return StepStatus(status) if text and status else None
        message, hint = f"'{text}' is not a status", "write `not started` or `scrapped`, or nothing"
        raise row.fault(self._columns["status"], "unknown-name", message, hint)


def _spellings(name: str) -> set[str]:
    """In full, without the year, and without the date."""
    return {plain(_DATE.sub(form, name)) for form in (r"\g<0>", r"@\1", "")}
