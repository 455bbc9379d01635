"""Reads a schedule file, whether hfsdsl wrote it, a user edited it, or another tool made it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from typing import Any

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Plan, Setup, Step
from hfsdsl.plant.source import Diagnostic, Span
from hfsdsl.verify import wording
from hfsdsl.verify.schedule_file.fields import (
    YEARS,
    Fields,
    Findings,
    as_name,
    exact,
    is_number,
    shown,
)
from hfsdsl.verify.schedule_file.json_file import Address, JsonFile

FORMAT = "hfsdsl-schedule/1"
MOST_STEPS = 200_000
MASS_TOLERANCE = Fraction(1, 10**6)


@dataclass(frozen=True)
class SavedPlan:
    batches: Plan
    warnings: tuple[Diagnostic, ...]
    document: Mapping[str, Any]
    # The orders of that time, with their kilograms if in mass. Empty if the file lists none.
    orders: Mapping[str, Fraction | None]


def read_plan(path: Path | str, plant: Plant) -> SavedPlan:
    """Raises PlantError if the file is no schedule. Whether the plan is valid is not looked at."""
    file = JsonFile(Path(path))
    if file.text.count('"unit"') > MOST_STEPS:
        raise file.error(f"this schedule is past the limit of {MOST_STEPS:,} steps")
    return _read(file.parse(), plant, file.span)


def plan_from_document(document: Mapping[str, Any], plant: Plant) -> SavedPlan:
    return _read(document, plant, lambda _: None)


def _read(document: Any, plant: Plant, locate: Callable[[Address], Span | None]) -> SavedPlan:
    findings = Findings(locate)
    top = Fields(document, (), findings)
    if not isinstance(document, Mapping):
        findings.add((), f"must be an object with a format and batches, not {shown(document)}")
    elif document.get("format") != FORMAT:
        top.fault("format", f'"{FORMAT}"', "is this a file that `solve -o plan.json` wrote?")
    findings.raise_any()
    clock = _Clock(plant, top)
    batches = tuple(_batch(fields, plant, clock) for fields in top.children("batches"))
    findings.raise_any()
    return SavedPlan(batches, clock.warnings(findings), document, _orders(document.get("orders")))


class _Clock:
    """Turns a field and its `_at` twin into working seconds, and notes where they disagree."""

    def __init__(self, plant: Plant, top: Fields) -> None:
        self.calendar = calendar = plant.calendar
        self.known: dict[datetime, int] = {}
        saved_start = top.moment("start") if calendar.origin else None
        self.offset = self._working(saved_start) if saved_start else 0
        self.span = range(-(10**11), 10**11)
        if calendar.origin:
            first, last = (self._working(datetime(year, 1, 1)) for year in (YEARS[0], YEARS[-1]))
            self.span = range(first, last)
        self.disagreements: list[tuple[Address, int, int]] = []
        self.ignored: Address | None = None

    def time(self, fields: Fields, key: str) -> int:
        minutes, twin = fields.number(key), f"{key}_at"
        by_minutes = None if minutes is None else round(minutes * 60) + self.offset
        moment = fields.moment(twin)
        if moment and self.calendar.origin:
            time = self._working(moment)
            if by_minutes is not None and by_minutes != time:
                self.disagreements.append(((*fields.address, twin), time, by_minutes))
            return time
        if moment and not self.ignored:
            self.ignored = (*fields.address, twin)
        if by_minutes is None and (moment or fields.values.get(twin) is None):
            fields.fault(key, "a number of working minutes")
        elif by_minutes is not None and by_minutes not in self.span:
            fields.fault(key, "a time within the calendar")
        return by_minutes or 0

    def warnings(self, findings: Findings) -> tuple[Diagnostic, ...]:
        found: list[tuple[Address, str]] = []
        if self.offset:
            start = wording.start_time(self.calendar, 0)
            message = f"is not the plant's start, {start}, so the saved minutes disagree with it"
            found.append((("start",), f"{message}; the plan keeps its clock times"))
        if self.disagreements:
            address, time, by_minutes = self.disagreements[0]
            others = len(self.disagreements) - 1
            message = (
                f"and its minutes disagree by {wording.duration(abs(time - by_minutes))}"
                f"{f', as do those of {others} more' if others else ''}; the `_at` fields decide"
            )
            found.append((address, message))
        if self.ignored:
            found.append((self.ignored, "is not used, since the plant has no date; minutes decide"))
        return tuple(findings.diagnostic(*warning, level="warning") for warning in found)

    def _working(self, moment: datetime) -> int:
        if moment not in self.known:
            self.known[moment] = self.calendar.working_at(moment)
        return self.known[moment]


def _batch(fields: Fields, plant: Plant, clock: _Clock) -> Batch:
    name, order, product = map(fields.name, ("name", "order", "product"))
    written = fields.number("kg")
    if written is not None and written < 0:
        fields.fault("kg", "a mass of zero or more")
    steps = tuple(_step(step, clock) for step in fields.children("steps"))
    kg = None if written is None else exact(written)
    # A capacity such as a third of a tonne has no exact decimal.
    unit = plant.units.get(steps[0].unit) if steps else None
    capacity = unit.capacity.get(product) if unit else None
    if kg and capacity and abs(kg - capacity) < MASS_TOLERANCE:
        kg = capacity
    return Batch(name, order, product, kg, steps)


def _step(fields: Fields, clock: _Clock) -> Step:
    stage, unit = fields.name("stage"), fields.name("unit")
    start, end, release = (clock.time(fields, key) for key in ("start", "end", "release"))
    return Step(stage, unit, start, end, release, fields.names("crew"), _setup(fields, clock))


def _setup(step: Fields, clock: _Clock) -> Setup | None:
    fields = step.child("setup")
    if fields is None:
        return None
    setup = Setup(clock.time(fields, "start"), clock.time(fields, "end"), fields.names("crew"))
    return None if setup.start == setup.end else setup


def _orders(entries: object) -> dict[str, Fraction | None]:
    """The list is optional and only helps to match orders, so a fault in it is no error."""
    orders = {}
    for entry in entries if isinstance(entries, list) else ():
        if isinstance(entry, dict) and (name := as_name(entry.get("name"))):
            kg = entry.get("ordered_kg", "")
            orders[name] = exact(kg) if is_number(kg) else None
    return orders
