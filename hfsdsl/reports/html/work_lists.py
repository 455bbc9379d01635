"""The work lists that the page shows day by day, and prints for the floor."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from hfsdsl.plant.calendar import Calendar
from hfsdsl.reports.analysis.work_lists import Task
from hfsdsl.reports.formatting.amounts import batch_amount
from hfsdsl.reports.formatting.clock import day_name
from hfsdsl.reports.gantt.tracks import Tracks


class Line(NamedTuple):
    """A step, a setup or a duty, in words."""

    kind: str  # of mark
    span: str  # its start and its end on the clock, for the script
    day: str
    hours: str
    unit: str
    batch: str
    product: str
    amount: str
    crew: str
    remark: str
    is_past: bool  # it was over before today


@dataclass(frozen=True)
class WorkList:
    """The work of one unit or one operator."""

    view: str  # unit or operator
    name: str
    lines: list[Line]

    @property
    def has_crews(self) -> bool:
        return any(line.crew for line in self.lines)


@dataclass(frozen=True)
class Day:
    """A working day, on the clock and on the chart. It has the night shift that begins in it."""

    name: str
    start: int
    end: int
    extent: tuple[float, float]
    is_today: bool


def working_days(source: Tracks) -> list[Day]:
    """Today, and those on which some work starts or ends. None where the plan has no date."""
    calendar = source.plant.calendar
    if calendar.origin is None:
        return []
    dawn = cache(lambda day: _dawn(calendar, day))

    def day_of(clock: int) -> date:
        day = calendar.local.moment(clock).date()
        return day - timedelta(clock < dawn(day))

    tasks = [task for tasks in source.unit_lists.values() for task in tasks]
    moments = {at for task in tasks for at in (task.start, max(task.end - 1, task.start))}
    today = day_of(min(moments) if source.now is None else calendar.start_clock(source.now))
    days = []
    for day in sorted({today, *map(day_of, moments)}):
        start, end = dawn(day), dawn(day + timedelta(1))
        name = day_name(day, year=day.year != calendar.origin.year)
        days.append(Day(name, start, end, source.axis.extent(start, end), day == today))
    return days


def work_lists(source: Tracks, days: list[Day]) -> Iterator[WorkList]:
    """For each unit and each person that has any work."""
    today = next((day.start for day in days if day.is_today), source.axis.start)
    for view, lists in (("unit", source.unit_lists), ("operator", source.person_lists)):
        for name, tasks in lists.items():
            if tasks:
                yield WorkList(view, name, [_line(source, task, today) for task in tasks])


def _dawn(calendar: Calendar, day: date) -> int:
    """Midnight, or the end of a shift that runs through it."""
    midnight = calendar.local.clock_on(day)
    time = calendar.working(midnight)
    ends = (worked.end for worked in calendar.worked_shifts(time, time) if worked.start < time)
    return max([midnight, *map(calendar.end_clock, ends)])


def _line(source: Tracks, task: Task, today: int) -> Line:
    activity, clock = task.activity, source.clock
    mark, batch, is_work = source.work.whole(activity), activity.batch, not activity.is_setup
    told = dict(mark.details)
    remarks = [f"{key.lower()} {told[key]}" for key in ("Serves", "Transfer") if key in told]
    remarks += [task.part, told.get("Reported", "")]
    if task.free > task.end:
        remarks.append(f"holds it until {clock.since(task.start, task.free)}")
    return Line(
        mark.kind,
        f"{task.start} {max(task.free, task.start + 1)}",
        clock.day_at(task.start),
        clock.within(task.start, task.start, task.end),
        activity.step.unit,
        source.names.batch(batch) if is_work else mark.kind.capitalize(),
        batch.product if is_work else f"for {batch.product}",
        batch_amount(source.plant, batch) if is_work else "",
        told.get("Crew", ""),
        "; ".join(filter(None, remarks)),
        task.free < today,
    )
