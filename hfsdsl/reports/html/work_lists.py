"""The work lists that the page shows day by day, and prints for the floor."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from operator import itemgetter

from markupsafe import Markup

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.concepts.stock import Supply
from hfsdsl.plant.schedule import Batch
from hfsdsl.reports.analysis.facts import Activity
from hfsdsl.reports.analysis.work_lists import Task
from hfsdsl.reports.formatting.amounts import of_item
from hfsdsl.reports.formatting.clock import day_name
from hfsdsl.reports.formatting.markup import escaped
from hfsdsl.reports.gantt.marks import Mark
from hfsdsl.reports.gantt.tracks import Tracks

REMARKS = ("Serves", "Transfer", "Reported")  # of a mark's details


@dataclass(frozen=True)
class WorkList:
    """All that one unit or one person has to do."""

    view: str  # unit or operator
    name: str
    titles: list[str]
    rows: Markup  # too many to go through a template one by one
    is_past: bool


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
    rows = _Rows(source, next((day.start for day in days if day.is_today), source.axis.start))
    for view, lists in (("unit", source.unit_lists), ("operator", source.person_lists)):
        for name, tasks in filter(itemgetter(1), lists.items()):
            has_crews = any(task.activity.work.crew for task in tasks)
            titles = ["Day", "Time"] if days else ["Minutes"]
            titles += ["Unit"] * (view == "operator") + ["Order/batch", "Product", "Amount"]
            lines = Markup("\n".join([rows.of(task, has_crews) for task in tasks]))
            is_past = all(task.free < rows.today for task in tasks)
            yield WorkList(view, name, titles + ["Crew"] * has_crews, lines, is_past)


def _dawn(calendar: Calendar, day: date) -> int:
    """Midnight, or the end of a shift that runs through it."""
    midnight = calendar.local.clock_on(day)
    time = calendar.working(midnight)
    ends = (worked.end for worked in calendar.worked_shifts(time, time) if worked.start < time)
    return max([midnight, *map(calendar.end_clock, ends)])


def _draws(source: Tracks) -> dict[tuple[str, str], list[str]]:
    """By batch and stage: what to put in, and the unit or the batch to take it from."""

    def where(supply: Supply) -> str:
        maker = supply.source
        return supply.unit or (source.names.batch(maker) if isinstance(maker, Batch) else "")

    found = defaultdict(list)
    for ledger in source.ledgers:
        shown = of_item(source.plant, ledger.item)
        for draw in (draw for draw in ledger.draws if draw.amount):
            origin = " and ".join(dict.fromkeys(filter(None, (where(s) for s, _ in draw.takes))))
            words = f"{shown.text(draw.amount)} of {ledger.item}" + f" from {origin}" * bool(origin)
            found[draw.batch.name, draw.step.stage].append(words)
    return found


class _Rows:
    """Writes tasks as the rows of a table, each with three cells to fill in by hand."""

    def __init__(self, source: Tracks, today: int) -> None:
        self._source, self.today = source, today
        self._when = cache(self._day_and_hours)
        self._cells: dict[int, tuple[str, list[str], str, str]] = {}
        self._draws = _draws(source)

    def of(self, task: Task, has_crews: bool) -> str:
        mark = self._source.work.whole(task.activity)
        if id(mark) not in self._cells:
            self._cells[id(mark)] = self._of_work(mark, task.activity)
        name, remarks, product, crew = self._cells[id(mark)]
        if part := task.part:
            remarks = [part, *remarks]
        if task.free > task.end:
            remarks = [*remarks, f"held until {self._later(task.start, task.free)}"]
        small = f"<small>{escaped('; '.join(remarks))}</small>" if remarks else ""
        unit = f"<td>{escaped(task.activity.step.unit)}" if task.duty else ""
        return (
            f'<tr class="{mark.kind}{" past" * (task.free < self.today)}"'
            f' data-span="{task.start} {max(task.free, task.start + 1)}">'
            f"{self._when(task.start, task.end)}{unit}<td>{name}{small}{product}"
            f"{crew * has_crews}<td><td><td>"
        )

    def _day_and_hours(self, start: int, end: int) -> str:
        clock = self._source.clock
        hours = f'<td class="nowrap">{clock.since(start, start)}–{self._later(start, end)}'
        return f'<td class="nowrap">{clock.day_at(start)}{hours}' if clock.is_dated else hours

    def _later(self, first: int, then: int) -> str:
        """A clock time, with its day unless that is the day of `first`."""
        clock = self._source.clock
        time, is_another_day, _ = clock.since(first, then).partition("+")
        return clock.at(then) if is_another_day else time

    def _of_work(self, mark: Mark, activity: Activity) -> tuple[str, list[str], str, str]:
        """The name, the remarks, and the cells for the product and for the crew."""
        told, product = dict(mark.details), escaped(activity.batch.product)
        crew = f"<td>{escaped(told.get('Crew', ''))}"
        if activity.is_setup:
            return mark.kind.capitalize(), [], f'<td>for {product}<td class="number">', crew
        remarks = [f"{key.lower()}: {told[key]}" for key in REMARKS if key in told]
        if draws := self._draws.get((activity.batch.name, activity.step.stage)):
            remarks.append(f"takes: {', '.join(draws)}")
        amount = self._source.work.amount(activity.batch)
        return escaped(mark.title), remarks, f'<td>{product}<td class="number">{amount}', crew
