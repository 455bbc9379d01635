"""The schedule file: a plan as JSON data, in working minutes and clock times."""

import json
from collections.abc import Iterable
from datetime import datetime
from fractions import Fraction
from typing import Any

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.clock_times import release_clock
from hfsdsl.plant.ir import Measure, Plant
from hfsdsl.plant.measure import MINUTE, Delivery, deliveries
from hfsdsl.plant.schedule import Batch, Conflict, Duty, Round, Schedule, Setup, Status, Step
from hfsdsl.reports.analysis.facts import amount_made, lines_of, makespan
from hfsdsl.reports.schedule_json.fingerprint import fingerprint

FORMAT = "hfsdsl-schedule/1"

Json = dict[str, Any]


def document(plant: Plant, schedule: Schedule) -> Json:
    """The content of the schedule file."""
    calendar = plant.calendar
    result = {
        "format": FORMAT,
        "plant": plant.title,
        "fingerprint": fingerprint(plant),
        "start": _stamp(calendar.start_at(0)),
        "solver": schedule.solver or None,
        "status": schedule.status.value,
        "stopped_by": schedule.stopped_by.value if schedule.solver else None,
        "objective": _levels(schedule.objective),
        "bound": _levels(schedule.bound),
        "makespan": minutes(makespan(schedule.batches)) if schedule.has_plan else None,
        "rounds": [_round(run) for run in schedule.rounds],
        "orders": [_order(delivery, plant) for delivery in deliveries(plant, schedule.batches)],
        "batches": [_batch(batch, plant) for batch in schedule.batches],
    }
    if schedule.now is not None:
        result["now"] = minutes(schedule.now)
        result["now_at"] = _stamp(calendar.start_at(schedule.now))
    if schedule.status is Status.INFEASIBLE:
        result |= _conflict(schedule.conflict or Conflict((), is_minimal=False))
    return result


def document_bytes(plant: Plant, schedule: Schedule) -> bytes:
    """Indented and with names as they are written, since people edit the file to replan."""
    text = json.dumps(document(plant, schedule), indent=2, ensure_ascii=False)
    # A file name that is not valid Unicode becomes the escape that JSON has for it.
    return f"{text}\n".encode(errors="backslashreplace")


def minutes(seconds: int) -> float:
    """With enough decimals to give back the whole second."""
    return round(seconds / MINUTE, 4) if seconds % MINUTE else seconds // MINUTE


def _stamp(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="seconds") if moment else None


def _amount(value: Fraction | None) -> float | None:
    if value is None:
        return None
    return int(value) if value.denominator == 1 else float(value)


def _levels(values: Iterable[Fraction | None]) -> list[float | None]:
    return [_amount(value) for value in values]


def _round(run: Round) -> Json:
    return {
        "date": run.date.isoformat() if run.date else None,
        "status": run.status.value,
        "objective": _levels(run.objective),
        "bound": _levels(run.bound),
        "variables": run.variables,
        "constraints": run.constraints,
        "seconds": round(run.seconds, 3),
    }


def _order(delivery: Delivery, plant: Plant) -> Json:
    order, end, measures = delivery.order, delivery.end, plant.measures_of(delivery.order.product)
    measure = measures.own if order.amount is None else order.written_in

    def converted(amount: Fraction | None, to: Measure) -> float | None:
        return _amount(measures.convert(amount, to))

    result: Json = {
        "name": order.name,
        "product": order.product,
        "ordered_kg": converted(order.amount, Measure.MASS),
        "made_kg": converted(amount_made(delivery), Measure.MASS),
        "end": None if end is None else minutes(end),
        "late": minutes(delivery.late),
    }
    if measure is not Measure.MASS:
        ordered, made = (converted(each, measure) for each in (order.amount, amount_made(delivery)))
        result |= {"measure": measure.value, "ordered": ordered, "made": made}
    if order.from_stock:
        result["from_stock"] = converted(order.from_stock, measure)
    if order.lines:
        result["lines"] = [
            {
                "name": line.order.name,
                "ordered_kg": converted(line.order.amount, Measure.MASS),
                "late": minutes(line.late),
            }
            for line in lines_of(delivery)
        ]
    return result


def _batch(batch: Batch, plant: Plant) -> Json:
    measures = plant.measures_of(batch.product)

    def amounts(amount: Fraction | None) -> Json:
        if measures.own is Measure.MASS:
            return {"kg": _amount(amount)}
        return {"kg": None, "amount": _amount(amount), "measure": measures.own.value}

    result: Json = {"name": batch.name, "order": batch.order, "product": batch.product}
    result |= amounts(batch.amount)
    if batch.serves:
        result["serves"] = [{"order": order, **amounts(amount)} for order, amount in batch.serves]
    if batch.actual_amount is not None:
        result["actual_amount"] = _amount(batch.actual_amount)
    if batch.is_scrapped:
        result["scrapped"] = True
    return result | {"steps": [_step(step, batch, plant) for step in batch.steps]}


def _step(step: Step, batch: Batch, plant: Plant) -> Json:
    calendar = plant.calendar
    result = {
        "stage": step.stage,
        "unit": step.unit,
        "start": minutes(step.start),
        "end": minutes(step.end),
        "release": minutes(step.release),
        "crew": list(step.crew),
        "start_at": _stamp(calendar.moment(step.start_clock(calendar))),
        "end_at": _stamp(calendar.moment(step.end_clock(calendar))),
        "release_at": _stamp(calendar.moment(release_clock(plant, batch, step))),
        "setup": _setup(step.setup, calendar) if step.setup else None,
    }
    length = plant.availability.on(step.unit).runs.between(step.start, step.end)
    if length < step.end - step.start:
        result["length"] = minutes(length)
    actual = {"start": step.actual_start, "end": step.actual_end}
    if reported := [key for key, clock in actual.items() if clock is not None]:
        result["reported"] = reported
    return result | _duties(step, calendar)


def _setup(setup: Setup, calendar: Calendar) -> Json:
    return {**_times(setup, calendar), "crew": list(setup.crew), **_duties(setup, calendar)}


def _duties(work: Step | Setup, calendar: Calendar) -> Json:
    """Nothing, if each of the crew serves all of the work in full."""
    if all((d.start, d.end) == (work.start, work.end) and d.share == 1 for d in work.duties):
        return {}
    return {
        "duties": [
            {"operator": duty.operator, "share": _amount(duty.share), **_times(duty, calendar)}
            for duty in work.duties
        ]
    }


def _times(work: Setup | Duty, calendar: Calendar) -> Json:
    return {
        "start": minutes(work.start),
        "end": minutes(work.end),
        "start_at": _stamp(calendar.start_at(work.start)),
        "end_at": _stamp(calendar.end_at(work.end, work.start)),
    }


def _conflict(conflict: Conflict) -> Json:
    return {
        "conflict": [
            {"file": span.file, "line": span.line, "text": span.text}
            for span in conflict.statements
        ],
        "conflict_is_minimal": conflict.is_minimal,
        "remedies": list(conflict.remedies),
    }
