"""The sheets for the floor: each unit's and each person's work, and room to say how it went."""

from functools import cache, partial

from hfsdsl.plant.ir import Measure, Plant
from hfsdsl.plant.ir.actuals import StepStatus
from hfsdsl.plant.schedule import Batch, Schedule
from hfsdsl.reports.analysis import facts
from hfsdsl.reports.analysis.work_lists import Task, crew_words, person_lists, remarks, unit_lists
from hfsdsl.reports.formatting import amounts
from hfsdsl.reports.formatting.text import crew_names
from hfsdsl.reports.schedule_json.document import minutes
from hfsdsl.reports.spreadsheet.times import at, titles
from hfsdsl.reports.spreadsheet.writers import Row, Sheet

NEWS = {
    "started": (),
    "ended": (),
    "quantity": (),
    "status": tuple(status.value for status in StepStatus),
}


class WorkSheets:
    """The sheets that have a row for each piece of work."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self._plant, self._calendar, self._schedule = plant, plant.calendar, schedule
        self._by_unit = unit_lists(plant, schedule.batches)
        self._at = cache(partial(at, plant.calendar))
        self._amounts = {id(batch): _amounts(plant, batch) for batch in schedule.batches}
        self._task_header = (
            *titles(plant.calendar, "Start", "End"),
            *("Working min", "Task", "Batch", "Product", "kg"),
        )

    def units(self) -> Sheet:
        def row(task: Task) -> Row:
            activity, plant = task.activity, self._plant
            return (
                *(activity.step.unit, activity.step.stage, *self._task(task)),
                None if activity.is_setup else self._at(task.free),
                crew_names(activity.work.crew),
                *self._purpose(task),
                minutes(task.end - task.start),
                crew_words(plant, activity) if activity.work.duties else None,
                "clean" if activity.is_clean(plant) else "; ".join(remarks(plant, activity)),
            )

        header = (
            *("Unit", "Stage", *self._task_header, *titles(self._calendar, "Unit free"), "Crew"),
            *("Order", "Amount", "Measure", "Clock min", "Duties", "Remark"),
        )
        rows = [row(task) for tasks in self._by_unit.values() for task in tasks]
        return Sheet("Units", header, rows, paged_by=1)

    def operators(self) -> Sheet:
        is_dated = bool(self._calendar.origin)

        @cache
        def day(time: int) -> Row:
            return (facts.working_day(self._calendar, time),) if is_dated else ()

        rows = [
            (
                *(name, *day((task.duty or task.activity.work).start), task.activity.step.unit),
                *(*self._task(task), *self._purpose(task), task.part),
            )
            for name, tasks in person_lists(self._plant, self._schedule.batches).items()
            for task in tasks
        ]
        header = (
            *("Operator", *["Day"] * is_dated, "Unit", *self._task_header),
            *("Order", "Amount", "Measure", "Part"),
        )
        return Sheet("Operators", header, rows, paged_by=1)

    def progress(self) -> Sheet:
        """What `--actuals` reads. Steps stand in order of time, and those that are over go last."""
        calendar, now = self._calendar, self._schedule.now

        def row(task: Task) -> Row:
            batch, step = task.activity.batch, task.activity.step
            _, amount, measure = self._purpose(task)
            return (
                *(batch.name, step.stage, step.unit, *[None] * len(NEWS), measure, amount),
                *(self._at(task.start), self._at(task.end), batch.product),
            )

        def place(task: Task) -> tuple[bool, int]:
            step = task.activity.step
            return now is not None and step.has_begun(now) and step.end <= now, task.start

        tasks = (task for tasks in self._by_unit.values() for task in tasks)
        steps = (t for t in tasks if not (t.activity.is_setup or t.activity.batch.is_scrapped))
        header = (
            *("batch", "stage", "unit", *NEWS, "measure", "planned amount"),
            *(*titles(calendar, "planned start", "planned end"), "product"),
        )
        return Sheet("Progress", header, list(map(row, sorted(steps, key=place))), to_fill=NEWS)

    def _task(self, task: Task) -> Row:
        activity, batch = task.activity, task.activity.batch
        part, is_setup = task.duty or activity.work, activity.is_setup
        return (
            *(self._at(task.start), self._at(task.end), minutes(part.end - part.start)),
            *("setup" if is_setup else "work", batch.name, batch.product),
            None if is_setup else self._amounts[id(batch)][0],
        )

    def _purpose(self, task: Task) -> Row:
        batch = task.activity.batch
        if task.activity.is_setup:
            return None, None, None
        return ", ".join(batch.orders), *self._amounts[id(batch)][1:]


def _amounts(plant: Plant, batch: Batch) -> Row:
    """Its mass, and its amount and measure as its order was written."""
    if batch.amount is None:
        return None, None, None
    shown = amounts.of_batch(plant, batch)
    kg = plant.measures_of(batch.product).convert(batch.amount, Measure.MASS)
    return kg and float(kg), float(batch.amount * shown.factor), shown.unit
