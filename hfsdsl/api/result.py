"""A schedule as Python callers see it: the schedule file, in records."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from typing import Any, TypeVar

from hfsdsl.api import arguments
from hfsdsl.api.records import (
    Batch,
    Duty,
    Order,
    Portion,
    Round,
    Setup,
    Statement,
    Step,
    StepRow,
    StockRow,
)
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.plant.source import Diagnostic
from hfsdsl.reports.formatting.text import duties_text, portions_text

Record = TypeVar("Record", Duty, Portion, Setup, Step, Batch, Order, Round, Statement)

NUMBERS = frozenset({"start", "end", "release", "late", "share"})
AMOUNTS = frozenset(
    {"kg", "ordered_kg", "made_kg", "amount", "actual_amount", "ordered", "made", "from_stock"}
)
# The file leaves these out where they would only repeat a mass.
IN_MASS = {"amount": "kg", "ordered": "ordered_kg", "made": "made_kg"}


@dataclass(frozen=True)
class Result:
    """What `solve` found. Times are working minutes; fields that end in `_at` are clock times."""

    status: str
    stopped_by: str
    solver: str
    objective: list[float]
    bound: list[float | None]
    makespan: float | None
    plant: str | None = field(repr=False)
    start: datetime | None = field(repr=False)
    rounds: list[Round] = field(repr=False)
    orders: list[Order] = field(repr=False)
    batches: list[Batch] = field(repr=False)
    conflict: list[Statement] = field(repr=False)
    remedies: list[str] = field(repr=False)
    notes: list[Diagnostic] = field(repr=False)
    _plant: Plant = field(repr=False, compare=False)
    _schedule: Schedule = field(repr=False, compare=False)

    @property
    def steps(self) -> list[StepRow]:
        """A row for each step. Like `orders`, it goes straight into a pandas or Polars frame."""
        return [_row(batch, step) for batch in self.batches for step in batch.steps]

    @property
    def stock(self) -> list[StockRow]:
        """A row for each change in the level of an item that can run short."""
        from hfsdsl.reports.analysis.materials import Materials

        calendar, measures = self._plant.calendar, self._plant.measures_of
        start = calendar.start_clock(0)
        return [
            StockRow(
                *(each.item, (clock - start) / 60, calendar.moment(clock)),
                *(float(level), measures(each.item).own.value),
            )
            for each in Materials(self._plant, self._schedule.batches).levels
            for clock, level in each.points
        ]

    def to_dict(self) -> dict[str, Any]:
        """The schedule file's content."""
        from hfsdsl.reports.schedule_json.document import document

        return document(self._plant, self._schedule)

    def write(self, path: arguments.FilePath) -> None:
        """Writes a .json, .html, .svg, .csv or .xlsx file, whole or not at all."""
        from hfsdsl.reports.files import write_report

        write_report(self._plant, self._schedule, arguments.path(path, "the output"))

    def _repr_html_(self) -> str:
        """The summary and the chart, which a notebook shows in place of the fields."""
        from hfsdsl.reports.html.notebook import notebook_html

        return notebook_html(self._plant, self._schedule)


def result_of(plant: Plant, schedule: Schedule) -> Result:
    """Read from the schedule file's content, so that the two cannot differ."""
    from hfsdsl.reports.schedule_json.document import document

    content = document(plant, schedule)
    return Result(
        status=content["status"],
        stopped_by=content["stopped_by"],
        solver=content["solver"],
        objective=_floats(content["objective"]),
        bound=_floats(content["bound"]),
        makespan=_float(content["makespan"]),
        plant=content["plant"],
        start=content["start"] and datetime.fromisoformat(content["start"]),
        rounds=[_record(Round, entry) for entry in content["rounds"]],
        orders=[_record(Order, entry) for entry in content["orders"]],
        batches=[_record(Batch, entry) for entry in content["batches"]],
        conflict=[_record(Statement, entry) for entry in content.get("conflict") or ()],
        remedies=content.get("remedies", []),
        notes=list(schedule.notes),
        _plant=plant,
        _schedule=schedule,
    )


def _row(batch: Batch, step: Step) -> StepRow:
    setup = step.setup
    return StepRow(
        *(batch.name, batch.order, batch.product),
        kg=batch.kg,
        amount=batch.amount,
        measure=batch.measure,
        stage=step.stage,
        unit=step.unit,
        start=step.start,
        end=step.end,
        release=step.release,
        crew=", ".join(step.crew),
        start_at=step.start_at,
        end_at=step.end_at,
        release_at=step.release_at,
        setup_start=setup.start if setup else None,
        setup_end=setup.end if setup else None,
        setup_crew=", ".join(setup.crew) if setup else "",
        setup_start_at=setup.start_at if setup else None,
        setup_end_at=setup.end_at if setup else None,
        serves=portions_text((each.order, each.amount) for each in batch.serves),
        duties=duties_text((d.operator, d.start, d.end, d.share) for d in step.duties),
        actual_amount=batch.actual_amount,
        scrapped=batch.scrapped,
    )


def _record(kind: type[Record], entry: Mapping[str, Any]) -> Record:
    entry = {name: entry[mass] for name, mass in IN_MASS.items() if mass in entry} | dict(entry)
    names = (slot.name for slot in fields(kind) if slot.name in entry)
    return kind(**{name: _value(name, entry[name]) for name in names})


def _value(key: str, value: Any) -> Any:
    if value is None:
        return None
    match key:
        case _ if key in NUMBERS or key in AMOUNTS:
            return float(value)
        case "start_at" | "end_at" | "release_at":
            return datetime.fromisoformat(value)
        case "date":
            return date.fromisoformat(value)
        case "objective" | "bound":
            return _floats(value)
        case "crew":
            return tuple(value)
        case "setup":
            return _record(Setup, value)
        case "duties":
            return tuple(_record(Duty, duty) for duty in value)
        case "serves":
            return tuple(_record(Portion, portion) for portion in value)
        case "steps":
            return tuple(_record(Step, step) for step in value)
    return value


def _float(value: float | None) -> float | None:
    return None if value is None else float(value)


def _floats(values: list[float | None]) -> list[Any]:
    return [_float(value) for value in values]
