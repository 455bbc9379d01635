"""Why a plan finishes when it does: the steps, setups and waits that lead to its last end.

The chain is read off the plan, backwards: each task is traced to whatever it last waited for. Its
links follow each other without a gap, so their lengths add up to the whole plan.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from hfsdsl.plant.ir import Limit, Plant
from hfsdsl.plant.schedule import Schedule, Step
from hfsdsl.reports.facts import Task, beginning, by_operator, by_unit, tasks
from hfsdsl.reports.names import Names
from hfsdsl.reports.text import duration

NO_REASON = "no single rule sets this wait; the objective, a requirement or the crews may"


@dataclass(frozen=True)
class Link:
    start: int
    end: int
    task: Task  # for a wait, the task that waits
    reason: str  # why the task starts just then, or what it waits for
    is_wait: bool = False

    @property
    def kind(self) -> str:
        return "wait" if self.is_wait else "setup" if self.task.is_setup else "work"


@dataclass(frozen=True)
class _Cause:
    """A task can start no earlier than `time`, which is the end or the start of another."""

    time: int
    task: Task
    reason: str


def finish_chain(plant: Plant, schedule: Schedule) -> list[Link]:
    """In order of time."""
    steps = [task for task in tasks(schedule.batches) if not task.is_setup]
    if not steps:
        return []
    last = max(reversed(steps), key=lambda task: task.work.end)
    return list(_Tracer(plant, schedule).back_from(last))[::-1]


class _Tracer:
    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        plan = schedule.batches
        self.plant, self.now, self.first = plant, schedule.now, beginning(plan)
        self.names = Names(plant, plan)
        self.causes: dict[tuple[int, int], list[_Cause]] = defaultdict(list)
        # Among causes of equal time the first wins: the unit, then the crew, then the batch,
        # whose earlier step may itself have been put off to meet this one.
        for work in by_unit(plant, plan).values():
            for earlier, later in pairwise(work):
                self._note_unit_freed(earlier, later)
        for name, work in by_operator(plant, plan).items():
            for earlier, later in pairwise(work):
                reason = f"needs {name}, who was on {earlier.step.unit}"
                self._note(later, earlier.work.end, earlier, reason)
        for batch in plan:
            for earlier, later in pairwise(Task(batch, step, step) for step in batch.steps):
                self._note(later, earlier.work.end, earlier, f"follows its {earlier.step.stage}")

    def back_from(self, task: Task) -> Iterator[Link]:
        time, seen = task.work.end, set()
        while True:
            seen.add(task.key)  # tasks of no length can wait for each other
            start = task.work.start
            cause, wait = self._trace(task, seen)
            since = cause.time if cause else self.first
            if time > start:
                reason = cause.reason if cause else "starts with the plan"
                yield Link(start, time, task, reason if since == start else "follows the wait")
            if since < start:
                yield Link(since, start, task, wait, is_wait=True)
            if cause is None:
                return
            task, time = cause.task, since

    def _trace(self, task: Task, seen: set[tuple[int, int]]) -> tuple[_Cause | None, str]:
        """What comes before a task in the chain, and why there is a wait, if there is one."""
        if opening := self._opening(task):
            return None, opening
        start = task.work.start
        causes = [c for c in self.causes[task.key] if c.time <= start and c.task.key not in seen]
        latest = max(causes, key=lambda cause: cause.time, default=None)
        if latest and latest.time < start and (rest := self._rest(task)):
            return rest, rest.reason
        return latest, next(self._delays(task), NO_REASON)

    def _note(self, task: Task, time: int, earlier: Task, reason: str) -> None:
        self.causes[task.key].append(_Cause(time, earlier, reason))

    def _note_unit_freed(self, earlier: Task, later: Task) -> None:
        unit, batch = earlier.step.unit, self.names.batch(earlier.batch)
        onward = _neighbour(earlier, +1)
        if earlier.is_setup:
            self._note(later, earlier.release, earlier, "follows its setup")
        elif onward is None or earlier.release == earlier.work.end:
            self._note(later, earlier.work.end, earlier, f"needs {unit}, which had {batch}")
        else:
            event = "ended" if earlier.release == onward.end else "began"
            reason = f"needs {unit}, which held {batch} until its {onward.stage} {event}"
            self._note(later, earlier.release, Task(earlier.batch, onward, onward), reason)

    def _opening(self, task: Task) -> str:
        """A fixed moment at which the task starts, so that no earlier work matters."""
        start, unit = task.work.start, self.plant.units.get(task.step.unit)
        order = self.plant.order_named.get(task.batch.order)
        if start <= self.first:
            return ""
        if order and not task.is_setup and order.earliest == start:
            return f"order {self.names.order(order.name)} may not start earlier"
        if unit and _is_at(unit.available_from, start):
            return f"{unit.name} is not available earlier"
        for name in task.work.crew:
            operator = self.plant.operators.get(name)
            if operator and _is_at(operator.available_from, start):
                return f"{name} is not there earlier"
        return "the new plan takes over from the old one here" if start == self.now else ""

    def _delays(self, task: Task) -> Iterator[str]:
        """Rules that put off a task to just the time at which it starts."""
        start, unit = task.work.start, self.plant.units.get(task.step.unit)
        if unit is None:
            return
        if any(window.end == start for window in unit.down):
            yield f"{unit.name} is down, and the work does not fit in before"
        if not task.is_setup:
            yield from self._longest_wait(task)
        turn = next(self.plant.calendar.turns(start, start), None)
        if turn and turn.start == start:
            if self.plant.stage_of(unit.name).within_shift and not task.is_setup:
                yield f"{unit.stage} must start and end in one shift"
            if task.work.crew and any(shift.staffed for shift in self.plant.calendar.shifts):
                yield "the crew starts with this shift"

    def _rest(self, task: Task) -> _Cause | None:
        """The batch's previous step, if its `wait at least` ends just as this one starts."""
        calendar, before = self.plant.calendar, _neighbour(task, -1)
        if task.is_setup or before is None or before.unit not in self.plant.units:
            return None
        least = self.plant.stage_of(before.unit).wait_at_least.get(task.batch.product)
        ended = calendar.end_clock(before.end, before.start)
        if least is None or calendar.working(ended + least.seconds) != task.step.start:
            return None
        reason = f"must wait at least {duration(least.seconds)} after {before.stage}"
        return _Cause(before.end, Task(task.batch, before, before), reason)

    def _longest_wait(self, task: Task) -> Iterator[str]:
        calendar, step, after = self.plant.calendar, task.step, _neighbour(task, +1)
        most = self.plant.stage_of(step.unit).wait_at_most.get(task.batch.product)
        if after and most:
            sooner = calendar.end_clock(step.end - 1, step.start - 1)
            if calendar.start_clock(after.start) - sooner > most.seconds:
                yield f"may wait at most {duration(most.seconds)} for its {after.stage}"


def _neighbour(task: Task, direction: int) -> Step | None:
    steps = task.batch.steps
    index = steps.index(task.step) + direction
    return steps[index] if 0 <= index < len(steps) else None


def _is_at(limit: Limit | None, time: int) -> bool:
    return limit is not None and limit.seconds == time
