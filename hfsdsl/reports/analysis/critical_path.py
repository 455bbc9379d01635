"""Why a plan finishes when it does: the steps, setups and waits that lead to its last end.

The chain is read off the plan, backwards: each activity is traced to whatever it last waited for.
Its links follow each other without a gap, so their lengths add up to the whole plan.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from hfsdsl.plant.ir import Limit, Plant
from hfsdsl.plant.schedule import Schedule, Step
from hfsdsl.reports.analysis.facts import Activity, activities, beginning, by_operator, by_unit
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration

NO_REASON = "no single rule sets this wait; the objective, a requirement or the crews may"


@dataclass(frozen=True)
class Link:
    start: int
    end: int
    activity: Activity  # for a wait, the activity that waits
    reason: str  # why the activity starts just then, or what it waits for
    is_wait: bool = False

    @property
    def kind(self) -> str:
        return "wait" if self.is_wait else "setup" if self.activity.is_setup else "work"


@dataclass(frozen=True)
class _Cause:
    """An activity can start no earlier than `time`, which is the end or the start of another."""

    time: int
    activity: Activity
    reason: str


def finish_chain(plant: Plant, schedule: Schedule) -> list[Link]:
    """In order of time."""
    steps = [activity for activity in activities(schedule.batches) if not activity.is_setup]
    if not steps:
        return []
    last = max(reversed(steps), key=lambda activity: activity.work.end)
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
            for earlier, later in pairwise(Activity(batch, step, step) for step in batch.steps):
                self._note(later, earlier.work.end, earlier, f"follows its {earlier.step.stage}")

    def back_from(self, activity: Activity) -> Iterator[Link]:
        time, seen = activity.work.end, set()
        while True:
            seen.add(activity.key)  # activities of no length can wait for each other
            start = activity.work.start
            cause, wait = self._trace(activity, seen)
            since = cause.time if cause else self.first
            if time > start:
                reason = cause.reason if cause else "starts with the plan"
                yield Link(start, time, activity, reason if since == start else "follows the wait")
            if since < start:
                yield Link(since, start, activity, wait, is_wait=True)
            if cause is None:
                return
            activity, time = cause.activity, since

    def _trace(self, activity: Activity, seen: set[tuple[int, int]]) -> tuple[_Cause | None, str]:
        """What comes before an activity in the chain, and why there is a wait, if there is one."""
        if opening := self._opening(activity):
            return None, opening
        start = activity.work.start
        causes = [
            c for c in self.causes[activity.key] if c.time <= start and c.activity.key not in seen
        ]
        latest = max(causes, key=lambda cause: cause.time, default=None)
        if latest and latest.time < start and (rest := self._rest(activity)):
            return rest, rest.reason
        return latest, next(self._delays(activity), NO_REASON)

    def _note(self, activity: Activity, time: int, earlier: Activity, reason: str) -> None:
        self.causes[activity.key].append(_Cause(time, earlier, reason))

    def _note_unit_freed(self, earlier: Activity, later: Activity) -> None:
        unit, batch = earlier.step.unit, self.names.batch(earlier.batch)
        onward = _neighbour(earlier, +1)
        if earlier.is_setup:
            self._note(later, earlier.release, earlier, "follows its setup")
        elif onward is None or earlier.release == earlier.work.end:
            self._note(later, earlier.work.end, earlier, f"needs {unit}, which had {batch}")
        else:
            event = "ended" if earlier.release == onward.end else "began"
            reason = f"needs {unit}, which held {batch} until its {onward.stage} {event}"
            self._note(later, earlier.release, Activity(earlier.batch, onward, onward), reason)

    def _opening(self, activity: Activity) -> str:
        """A fixed moment at which the activity starts, so that no earlier work matters."""
        start, unit = activity.work.start, self.plant.units.get(activity.step.unit)
        order = self.plant.order_named.get(activity.batch.order)
        if start <= self.first:
            return ""
        if order and not activity.is_setup and order.earliest == start:
            return f"order {self.names.order(order.name)} may not start earlier"
        if unit and _is_at(unit.available_from, start):
            return f"{unit.name} is not available earlier"
        for name in activity.work.crew:
            operator = self.plant.operators.get(name)
            if operator and _is_at(operator.available_from, start):
                return f"{name} is not there earlier"
        return "the new plan takes over from the old one here" if start == self.now else ""

    def _delays(self, activity: Activity) -> Iterator[str]:
        """Rules that put off an activity to just the time at which it starts."""
        start, unit = activity.work.start, self.plant.units.get(activity.step.unit)
        if unit is None:
            return
        if any(window.end == start for window in unit.down):
            yield f"{unit.name} is down, and the work does not fit in before"
        if not activity.is_setup:
            yield from self._longest_wait(activity)
        worked = next(self.plant.calendar.worked_shifts(start, start), None)
        if worked and worked.start == start:
            if self.plant.stage_of(unit.name).within_shift and not activity.is_setup:
                yield f"{unit.stage} must start and end in one shift"
            if activity.work.crew and any(shift.staffed for shift in self.plant.calendar.shifts):
                yield "the crew starts with this shift"

    def _rest(self, activity: Activity) -> _Cause | None:
        """The batch's previous step, if its `wait at least` ends just as this one starts."""
        calendar, before = self.plant.calendar, _neighbour(activity, -1)
        if activity.is_setup or before is None or before.unit not in self.plant.units:
            return None
        least = self.plant.stage_of(before.unit).wait_at_least.get(activity.batch.product)
        ended = calendar.end_clock(before.end, before.start)
        if least is None or calendar.working(ended + least.seconds) != activity.step.start:
            return None
        reason = f"must wait at least {duration(least.seconds)} after {before.stage}"
        return _Cause(before.end, Activity(activity.batch, before, before), reason)

    def _longest_wait(self, activity: Activity) -> Iterator[str]:
        calendar, step, after = self.plant.calendar, activity.step, _neighbour(activity, +1)
        most = self.plant.stage_of(step.unit).wait_at_most.get(activity.batch.product)
        if after and most:
            sooner = calendar.end_clock(step.end - 1, step.start - 1)
            if calendar.start_clock(after.start) - sooner > most.seconds:
                yield f"may wait at most {duration(most.seconds)} for its {after.stage}"


def _neighbour(activity: Activity, direction: int) -> Step | None:
    steps = activity.batch.steps
    index = steps.index(activity.step) + direction
    return steps[index] if 0 <= index < len(steps) else None


def _is_at(limit: Limit | None, time: int) -> bool:
    return limit is not None and limit.seconds == time
