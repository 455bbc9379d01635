"""Reads a schedule file, whether hfsdsl wrote it, a user edited it, or another tool made it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeVar

from hfsdsl.plant.ir import Measure, Plant
from hfsdsl.plant.schedule import Batch, Duty, Plan, Setup, Step
from hfsdsl.plant.source import Diagnostic, Span
from hfsdsl.verify.duties import Work, with_lines
from hfsdsl.verify.hours import Openings
from hfsdsl.verify.schedule_file.fields import (
    DocumentFaults,
    Fields,
    as_name,
    exact,
    is_number,
    shown,
)
from hfsdsl.verify.schedule_file.json_file import Address, JsonFile
from hfsdsl.verify.schedule_file.times import TimeReader

FORMAT = "hfsdsl-schedule/1"
MOST_STEPS = 200_000
AMOUNT_TOLERANCE = Fraction(1, 10**6)

Staffed = TypeVar("Staffed", Step, Setup)


@dataclass(frozen=True)
class SavedPlan:
    """A schedule file as it was read: its batches, and what it says of its own time."""

    batches: Plan
    warnings: tuple[Diagnostic, ...]
    document: Mapping[str, Any]
    # The orders of that time, with their amounts if not in batches. Empty if the file lists none.
    orders: Mapping[str, Fraction | None]
    lengths: Mapping[tuple[str, str], int]  # by batch and stage, for steps that stood still


def read_plan(path: Path | str, plant: Plant) -> SavedPlan:
    """Reads a schedule file.

    Raises PlantError if the file is no schedule. Whether the plan is valid is not looked at.
    """
    file = JsonFile(Path(path))
    if file.text.count('"unit"') > MOST_STEPS:
        raise file.error(f"this schedule is past the limit of {MOST_STEPS:,} steps")
    return _read(file.parse(), plant, file.span)


def plan_from_document(document: Mapping[str, Any], plant: Plant) -> SavedPlan:
    """Reads the content of a schedule file that is already parsed."""
    return _read(document, plant, lambda _: None)


def _read(document: Any, plant: Plant, locate: Callable[[Address], Span | None]) -> SavedPlan:
    faults = DocumentFaults(locate)
    top = Fields(document, (), faults)
    if not isinstance(document, Mapping):
        faults.add((), f"must be an object with a format and batches, not {shown(document)}")
    elif document.get("format") != FORMAT:
        top.fault("format", f'"{FORMAT}"', "is this a file that `solve -o plan.json` wrote?")
    faults.raise_any()
    times = TimeReader(plant, top)
    reader = _BatchReader(plant, times)
    batches = tuple(map(reader.batch, top.children("batches")))
    faults.raise_any()
    return SavedPlan(
        batches,
        times.warnings(faults),
        document,
        _orders(plant, document.get("orders")),
        reader.lengths,
    )


class _BatchReader:
    """Reads the batches of a document into the plant's working time."""

    def __init__(self, plant: Plant, times: TimeReader) -> None:
        self.plant, self.times, self.openings = plant, times, Openings(plant)
        self.lengths: dict[tuple[str, str], int] = {}

    def batch(self, fields: Fields) -> Batch:
        name, product = fields.name("name"), fields.name("product")
        stock = self.plant.stock_orders.get(product)
        order = stock if stock and fields.values.get("order") is None else fields.name("order")
        amount = self._amount(fields, product)
        steps = tuple(self._step(step, name) for step in fields.children("steps"))
        # A capacity such as a third of a tonne has no exact decimal.
        unit = self.plant.units.get(steps[0].unit) if steps else None
        capacity = unit.capacity.get(product) if unit else None
        if amount and capacity and abs(amount - capacity) < AMOUNT_TOLERANCE:
            amount = capacity
        shares = fields.children("serves") if fields.values.get("serves") is not None else ()
        serves = tuple((s.name("order"), self._amount(s, product) or Fraction(0)) for s in shares)
        actual = _not_negative(fields, "actual_amount", "an amount")
        return Batch(name, order, product, amount, steps, serves, actual, fields.flag("scrapped"))

    def _amount(self, fields: Fields, product: str) -> Fraction | None:
        """`kg` decides wherever a mass is known."""
        if self.plant.measures_of(product).own is Measure.MASS and "kg" in fields.values:
            return _not_negative(fields, "kg", "a mass")
        return _not_negative(fields, "amount", "an amount")

    def _step(self, fields: Fields, batch: str) -> Step:
        stage, unit, times = fields.name("stage"), fields.name("unit"), self.times
        start, end, release = (times.time(fields, key) for key in ("start", "end", "release"))
        step = Step(
            stage, unit, start, end, release, fields.names("crew"), self._setup(fields, unit)
        )
        if (length := fields.number("length")) is not None:
            self.lengths[batch, stage] = round(60 * length)
        started, ended = times.reported(fields, "start", start), times.reported(fields, "end", end)
        if started is not None or ended is not None:
            step = replace(step, actual_start=started, actual_end=ended)
        return self._with_duties(fields, unit, step)

    def _setup(self, step: Fields, unit: str) -> Setup | None:
        fields = step.child("setup")
        if fields is None:
            return None
        start, end = self.times.time(fields, "start"), self.times.time(fields, "end")
        setup = self._with_duties(fields, unit, Setup(start, end, fields.names("crew")))
        return None if start == end else setup

    def _with_duties(self, fields: Fields, unit: str, work: Staffed) -> Staffed:
        rules = self.plant.units.get(unit)
        if fields.values.get("duties") is not None:
            work = replace(work, duties=tuple(map(self._duty, fields.children("duties"))))
        is_plain = not work.duties and not (isinstance(work, Step) and rules and rules.other_crews)
        if is_plain or fields.faults.errors:
            return work
        return replace(work, duties=with_lines(self.plant, Work.of(self.openings, rules, work)))

    def _duty(self, fields: Fields) -> Duty:
        share = fields.number("share")
        if share is not None and not 0 < share <= 1:
            fields.fault("share", "a number above 0 and at most 1")
        start, end = self.times.time(fields, "start"), self.times.time(fields, "end")
        return Duty(fields.name("operator"), start, end, exact(share or 1))


def _not_negative(fields: Fields, key: str, what: str) -> Fraction | None:
    written = fields.number(key)
    if written is not None and written < 0:
        fields.fault(key, f"{what} of zero or more")
    return None if written is None else exact(written)


def _orders(plant: Plant, entries: object) -> dict[str, Fraction | None]:
    """The list is optional and only helps to match orders, so a fault in it is no error."""
    orders = {}
    for entry in entries if isinstance(entries, list) else ():
        if isinstance(entry, dict) and (name := as_name(entry.get("name"))):
            measures = plant.measures_of(as_name(entry.get("product")) or "")
            is_mass = measures.own is Measure.MASS
            amount = entry.get("ordered_kg" if is_mass else "ordered", "")
            factors = (f for m, f in measures.others.items() if m == entry.get("measure"))
            factor = 1 if is_mass else next(factors, 1)
            orders[name] = exact(amount) / factor if is_number(amount) else None
    return orders
