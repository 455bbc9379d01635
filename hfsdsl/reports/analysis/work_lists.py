"""What each unit and each person has to do, in order and on the clock."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from hfsdsl.plant.clock_times import release_clock
from hfsdsl.plant.concepts.duties import duties_of
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Duty, Plan
from hfsdsl.reports.analysis.facts import Activity, activities, by_unit
from hfsdsl.reports.formatting.amounts import of_batch
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.text import crew_names, duration, percent


@dataclass(frozen=True, slots=True)
class Task:
    """A line of a work list: a step or a setup, or one person's duty in it."""

    activity: Activity
    start: int  # on the clock, and as reported if it was
    end: int
    free: int  # when the unit is released, or the duty is over
    duty: Duty | None = None

    @property
    def part(self) -> str:
        """How a duty falls short of the whole work, such as `the start, at 50%`."""
        work, duty = self.activity.work, self.duty
        if duty is None:
            return ""
        words = {(True, False): "the start", (False, True): "the end", (False, False): "a part"}
        stretch = words.get((duty.start == work.start, duty.end == work.end))
        return ", ".join(filter(None, (stretch, _at(duty.share))))


def unit_lists(plant: Plant, plan: Plan) -> dict[str, list[Task]]:
    """Every unit, idle ones too."""

    def task(activity: Activity) -> Task:
        start, end = activity.clocks(plant.calendar)
        free = end if activity.is_setup else release_clock(plant, activity.batch, activity.step)
        return Task(activity, start, end, free)

    return {unit: list(map(task, work)) for unit, work in by_unit(plant, plan).items()}


def person_lists(plant: Plant, plan: Plan) -> dict[str, list[Task]]:
    """Every operator, with those who did kept work and have since left the plant."""
    members = (name for pool in plant.pools.values() for name in pool.members)
    lists = defaultdict[str, list[Task]](list, {name: [] for name in members})
    for activity in activities(plan):
        for duty in duties_of(activity.work):
            start, end = activity.clocks(plant.calendar, duty)
            lists[duty.operator].append(Task(activity, start, end, end, duty))
    return {name: sorted(tasks, key=lambda t: (t.start, t.end)) for name, tasks in lists.items()}


def crew_words(plant: Plant, activity: Activity) -> str:
    """Who serves it, with the hours and the share of anyone who does not serve all of it."""
    work, clock = activity.work, Clock(plant.calendar)
    if not work.duties:
        return crew_names(work.crew)
    alike = defaultdict[str, list[str]](list)
    first, _ = activity.clocks(plant.calendar)
    for duty in sorted(work.duties, key=lambda duty: duty.start):
        is_whole = (duty.start, duty.end) == (work.start, work.end)
        hours = "" if is_whole else clock.within(first, *activity.clocks(plant.calendar, duty))
        alike[" ".join(filter(None, (hours, _at(duty.share))))].append(duty.operator)
    return "; ".join(f"{crew_names(names)} {when}".strip() for when, names in alike.items())


def remarks(plant: Plant, activity: Activity) -> Iterator[str]:
    """For a step: the transfer that it begins with, and what was reported of its batch."""
    batch, step = activity.batch, activity.step
    if activity.is_setup:
        return
    for earlier, later in pairwise(batch.steps):
        if later is step and earlier.unit in plant.units:
            way = link(plant, batch.product, earlier.unit)
            if seconds := way.transfer_seconds(batch.amount):
                yield f"{duration(seconds)} transfer from {earlier.unit}"
    if step is batch.steps[-1] and (news := outcome(plant, batch)):
        yield news


def outcome(plant: Plant, batch: Batch) -> str:
    """What was reported of a batch: that it was scrapped, or what it really gave."""
    if batch.is_scrapped:
        return "scrapped"
    gave = of_batch(plant, batch).text(batch.actual_amount)
    return gave and f"gave {gave}"


def _at(share: Fraction) -> str:
    return "" if share == 1 else f"at {percent(share)}"
