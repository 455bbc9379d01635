"""Plans made earlier, as `verify`, `report` and a replan take them in."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction
from math import isclose
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hfsdsl.api import arguments
from hfsdsl.api.result import Result
from hfsdsl.plant import measure
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Round, Schedule, Status, StoppedBy

if TYPE_CHECKING:
    from hfsdsl.verify.schedule_file.reading import SavedPlan

Source = Result | Mapping[str, Any] | arguments.FilePath
When = str | datetime | float

FILE_PRECISION = 1e-5  # figures in a schedule file are rounded


def read(plant: Plant, source: Source) -> "SavedPlan":
    from hfsdsl.verify.schedule_file.reading import plan_from_document, read_plan

    if isinstance(source, str | PathLike):
        return read_plan(Path(source), plant)
    if isinstance(source, Result):
        # By way of its clock times, since the plant may have another start by now.
        return plan_from_document(source.to_dict(), plant)
    if isinstance(source, Mapping):
        return plan_from_document(dict(source), plant)
    raise TypeError(f"a plan must be a Result, a path or a dict, not {type(source).__name__}")


def moment(plant: Plant, now: When | None) -> int | None:
    """In working seconds. A bare number is working minutes, like the times of a Result."""
    return None if now is None else plant.calendar.working(clock(plant, now))


def clock(plant: Plant, now: When) -> int:
    from hfsdsl.language import parse_clock

    if isinstance(now, str):
        return parse_clock(now, plant)
    if not isinstance(now, datetime):
        return parse_clock(f"{arguments.written(now, 'now')} min", plant)
    if now.tzinfo is not None and plant.calendar.zone is None:
        raise arguments.bad_option(
            "now must be the plant's local time, without a time zone",
            hint='or give the plant a zone, as in `timezone "Europe/Berlin"`',
        )
    if plant.calendar.origin is None:
        raise arguments.bad_option("this plant has no date, so now must be in working minutes")
    try:
        return plant.calendar.clock_at(now)
    except OverflowError:
        raise arguments.bad_option(f"now is past the ends of the calendar: {now}") from None


def replanned_at(plan: "SavedPlan") -> When | None:
    """The moment from which the file says that it was replanned."""
    try:
        return datetime.fromisoformat(plan.document["now_at"])
    except (KeyError, TypeError, ValueError):
        minutes = plan.document.get("now")
        return minutes if isinstance(minutes, int | float) else None


def schedule(plant: Plant, plan: "SavedPlan", now: int | None) -> Schedule:
    """A verified plan, with the file's status and bound if they were found for just this case."""
    from hfsdsl.reports.schedule_json.fingerprint import fingerprint

    objective = measure.objective(plant, plan.batches)
    plain = Schedule(
        plan.batches,
        solver="",
        status=Status.FEASIBLE,
        stopped_by=StoppedBy.TIME_LIMIT,  # never shown without a solver
        objective=objective,
        bound=(None,) * len(objective),
        now=now,
    )
    if plan.document.get("fingerprint") != fingerprint(plant):
        return plain
    try:
        return _with_claims(plain, plan.document)
    except (KeyError, TypeError, ValueError, OverflowError):
        return plain  # only `format` and `batches` have to be sound


def _with_claims(plain: Schedule, document: Mapping[str, Any]) -> Schedule:
    levels = list(zip(plain.objective, document["objective"], document["bound"], strict=True))
    if not all(_same(value, claimed) for value, claimed, _ in levels):
        return plain
    claimed = replace(
        plain,
        solver=_text(document["solver"]),
        status=Status(document["status"]),
        stopped_by=StoppedBy(document["stopped_by"]),
        bound=tuple(_bound(bound, value) for value, _, bound in levels),
        rounds=tuple(map(_round, document["rounds"])),
    )
    is_sound = claimed.status is Status.FEASIBLE or (
        claimed.status is Status.OPTIMAL and claimed.bound == claimed.objective
    )
    return claimed if is_sound else plain


def _bound(claimed: float | None, value: Fraction) -> Fraction | None:
    if claimed is None:
        return None
    if _same(value, claimed):
        return value
    if claimed > value:
        raise ValueError("a plan cannot beat a true bound")
    return _exact(claimed)


def _round(entry: Mapping[str, Any]) -> Round:
    return Round(
        date=None if entry["date"] is None else date.fromisoformat(entry["date"]),
        status=Status(entry["status"]),
        objective=tuple(map(_exact, entry["objective"])),
        bound=tuple(None if bound is None else _exact(bound) for bound in entry["bound"]),
        variables=int(entry["variables"]),
        constraints=int(entry["constraints"]),
        seconds=float(_exact(entry["seconds"])),
    )


def _same(value: Fraction, claimed: float) -> bool:
    return isclose(value, claimed, rel_tol=1e-12, abs_tol=FILE_PRECISION)


def _exact(number: float) -> Fraction:
    return Fraction(repr(float(number)))


def _text(value: object) -> str:
    if not isinstance(value, str) or not value.isprintable():
        raise TypeError("not a name")
    return value
