"""What runs where: each unit's work, today's first, and how the units' hours are used."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import zip_longest

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis import facts, utilisation
from hfsdsl.reports.analysis.materials import Materials
from hfsdsl.reports.analysis.work_lists import Task, crew_words, remarks, unit_lists
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.formatting.clock import Clock, day_name
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration, first_few, number, percent
from hfsdsl.reports.terminal.screen import INDENT, Screen

TITLE = "Work by unit"
MOST_NAMED = 2


@dataclass(frozen=True)
class _Part:
    """A part of the work that is printed as one table."""

    title: str
    tasks: list[Task]  # unit by unit


class WorkLists:
    """A plan's work in up to three tables: today's, later work, and what is over."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        plan = schedule.batches
        self._plant, self._clock, self._names = plant, Clock(plant.calendar), Names(plant, plan)
        self._names_tell = all(self._names.batch(batch).startswith(batch.product) for batch in plan)
        self._shown = {id(batch): amounts.of_batch(plant, batch) for batch in plan}
        self._is_in_kg = all(shown.unit == "kg" for shown in self._shown.values())
        self._feeders = defaultdict[int, list[str]](list)  # by the step that draws
        for feed in Materials(plant, plan).feeds:
            if source := self._names.batch(feed.source) if feed.source else feed.supply.unit:
                self._feeders[id(feed.draw.step)].append(source)
        self._now = None if schedule.now is None else plant.calendar.start_clock(schedule.now)
        self._tasks = [task for tasks in unit_lists(plant, plan).values() for task in tasks]

    def print_ahead(self, screen: Screen) -> None:
        for part in self._by_day([task for task in self._tasks if not self._is_over(task)]):
            self._print(screen, part)

    def print_past(self, screen: Screen) -> None:
        self._print(screen, _Part("Work that is over", list(filter(self._is_over, self._tasks))))

    def _is_over(self, task: Task) -> bool:
        return self._now is not None and task.start < self._now and task.free <= self._now

    def _by_day(self, tasks: list[Task]) -> list[_Part]:
        """Today is the first day, from the replan on, on which anything is to do."""
        calendar = self._plant.calendar
        first = min((task.start for task in tasks), default=0)
        begins = calendar.working(first if self._now is None else max(first, self._now))
        if (today := facts.working_day(calendar, begins)) is None:
            return [_Part(TITLE, tasks)]

        def is_later(time: int) -> bool:
            return (facts.working_day(calendar, time) or today) > today

        starts = sorted(task.activity.work.start for task in tasks)
        later = set(starts[bisect_left(starts, True, key=is_later) :])
        if not later:
            return [_Part(TITLE, tasks)]
        first_day = [task for task in tasks if task.activity.work.start not in later]
        others = [task for task in tasks if task.activity.work.start in later]
        return [_Part(f"{TITLE}, {day_name(today)}", first_day), _Part(f"{TITLE}, later", others)]

    def _print(self, screen: Screen, part: _Part) -> None:
        if not part.tasks:
            return
        rows, amount = list(self._rows(part.tasks)), "kg" if self._is_in_kg else "Amount"
        days = {row[1] for row in rows} - {""}
        if len(days) == 1 and part.title.endswith(f" {days.pop()}"):
            rows = [(unit, "", *rest) for unit, _, *rest in rows]
        is_dated, overnight = self._clock.is_dated, any("+" in row[3] + row[4] for row in rows)
        screen.heading(part.title, "+1 is the next day" * overnight if is_dated else "in minutes")
        times = ("Start", "End", "Free")
        header = ("Unit", "Day", *times, "Batch", "Product", amount, "Crew", "Remark")
        styles = ["dim" if task.activity.is_setup else "" for task in part.tasks]
        right = [amount] if is_dated else [*times, amount]
        screen.table(header, rows, right=right, styles=styles, spare=["Product"], has_remarks=True)

    def _rows(self, tasks: list[Task]) -> Iterator[tuple[str, ...]]:
        clock, before = self._clock, ("", "")
        for task, following in zip_longest(tasks, tasks[1:]):
            unit, day = task.activity.step.unit, clock.day_at(task.start).partition(" ")[2]
            name, product, amount, remark = self._what(task)
            is_apart = following is None or following.activity.step is not task.activity.step
            if task.activity.is_setup and is_apart:
                remark = f"for {self._names.batch(task.activity.batch)}"
            yield (
                "" if unit == before[0] else unit,
                "" if (unit, day) == before else day,
                clock.since(task.start, task.start),
                clock.since(task.start, task.end),
                clock.since(task.start, task.free) if task.free > task.end else "",
                *(name, product, amount, crew_words(self._plant, task.activity), remark),
            )
            before = unit, day

    def _what(self, task: Task) -> tuple[str, str, str, str]:
        batch, names = task.activity.batch, self._names
        if task.activity.is_setup:
            return "clean" if task.activity.is_clean(self._plant) else "setup", "", "", ""
        amount = self._shown[id(batch)].text(batch.amount)
        if self._is_in_kg and batch.amount is not None:
            amount = number(batch.amount)
        words = list(remarks(self._plant, task.activity))
        if feeders := self._feeders.get(id(task.activity.step)):
            words.append(f"from {first_few(feeders, MOST_NAMED)}")
        if len(batch.orders) > 1 and task.activity.step is batch.steps[-1]:
            others = [names.order(order) for order in batch.orders[1:]]
            words.append(f"also for {first_few(others, MOST_NAMED)}")
        product = "" if self._names_tell else batch.product
        return names.batch(batch), product, amount, "; ".join(words)


def _share(share: float) -> str:
    return "-" if not share else "<1%" if share < 0.01 else percent(share, 0)


def print_use(screen: Screen, plant: Plant, schedule: Schedule) -> None:
    loads = utilisation.loads(plant, schedule.batches)
    used = {step.unit for batch in schedule.batches for step in batch.steps}
    rows = [
        (
            load.unit,
            duration(load.span),
            *(_share(load.part(part)) for part in (load.work, load.setup, load.holding, load.idle)),
        )
        for load in loads
        if load.unit in used or load.holding
    ]
    screen.heading("Use of units", "as shares of each one's hours up to the finish")
    header = ("Unit", "Hours", "Work", "Setups", "Holding", "Idle")
    screen.table(header, rows, right=header[1:])
    if idle := [load.unit for load in loads if load.unit not in used and not load.holding]:
        screen.paragraph(f"Not used: {', '.join(idle)}", "dim", INDENT)
