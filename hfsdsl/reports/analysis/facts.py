"""What every report reads off a plan: who does what, and what was made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from hfsdsl.plant.calendar import Calendar, Hours, Period
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.measure import Delivery
from hfsdsl.plant.schedule import Batch, Duty, Plan, Setup, Step


@dataclass(frozen=True, slots=True)
class Activity:
    """A step, or the setup before it."""

    batch: Batch
    step: Step
    work: Step | Setup

    @property
    def is_setup(self) -> bool:
        return self.work is not self.step

    @property
    def key(self) -> tuple[int, int]:
        """Tells activities apart, and is far quicker to hash than a whole batch."""
        return id(self.batch), id(self.work)

    @property
    def release(self) -> int:
        """When the unit is done with this activity."""
        return self.work.end if self.is_setup else self.step.release

    def hours(self, plant: Plant) -> Hours:
        """Those in which it advances."""
        hours = plant.availability.on(self.step.unit)
        return hours.setup if self.is_setup else hours.runs

    def length(self, plant: Plant) -> int:
        """For how long it advances."""
        return self.hours(plant).between(self.work.start, self.work.end)

    def is_clean(self, plant: Plant) -> bool:
        """Whether it is a setup that is long enough for one of its unit's `clean` rules."""
        unit = plant.units.get(self.step.unit)
        rules = unit.cleaning if unit and self.is_setup else ()
        return any(self.length(plant) >= rule.seconds for rule in rules)

    def clocks(self, calendar: Calendar, duty: Duty | None = None) -> Period:
        """When it, or a duty in it, starts and ends on the clock: as reported, if it was."""
        part, step = duty or self.work, None if self.is_setup else self.step
        start, end = calendar.start_clock(part.start), calendar.end_clock(part.end, part.start)
        if step and step.actual_start is not None and part.start == step.start:
            start = step.actual_start
        if step and step.actual_end is not None and part.end == step.end:
            end = step.actual_end
        return start, end


def makespan(plan: Plan) -> int:
    return max([0, *(step.end for batch in plan for step in batch.steps)])


def beginning(plan: Plan) -> int:
    """Zero, unless work was kept from before the plan's start."""
    return min([0, *(activity.work.start for activity in activities(plan))])


def paused(plant: Plant, unit: str, start: int, end: int) -> int:
    """How much of some working time falls under a unit's `pause`."""
    return plant.availability.pauses(unit).between(start, end) if unit in plant.units else 0


def working_day(calendar: Calendar, time: int) -> date | None:
    """The day to which work at this time belongs: that on which its shift begins."""
    worked = next(calendar.worked_shifts(time, time), None)
    moment = calendar.start_at(worked.start if worked else time)
    return moment.date() if moment else None


def activities(plan: Plan) -> Iterator[Activity]:
    for batch in plan:
        for step in batch.steps:
            if step.setup:
                yield Activity(batch, step, step.setup)
            yield Activity(batch, step, step)


def _in_time_order(plan: Plan) -> list[Activity]:
    return sorted(activities(plan), key=lambda activity: (activity.work.start, activity.release))


def by_unit(plant: Plant, plan: Plan) -> dict[str, list[Activity]]:
    """Every unit, idle ones too, with its activities in order."""
    work = defaultdict[str, list[Activity]](list, {name: [] for name in plant.units})
    for activity in _in_time_order(plan):
        work[activity.step.unit].append(activity)
    return dict(work)


def products_made(plant: Plant, plan: Plan) -> list[str]:
    """In the plant's order."""
    made = dict.fromkeys(batch.product for batch in plan)
    return [name for name in dict.fromkeys([*plant.products, *made]) if name in made]


def good_in_all(plant: Plant, batches: Iterable[Batch]) -> Fraction:
    return sum(filter(None, (batch.good(plant) for batch in batches)), Fraction(0))


def amount_made(delivery: Delivery) -> Fraction | None:
    """None for an order in batches of which the plan has none."""
    return delivery.amount if delivery.batches or delivery.order.amount is not None else None


def lines_of(delivery: Delivery) -> list[Delivery]:
    """The original lines of a merged order. Each is ready when the whole order is."""
    return [Delivery(line, delivery.batches, delivery.amount) for line in delivery.order.lines]


def cancelled(plant: Plant, plan: Plan) -> dict[str, list[Batch]]:
    """Batches that had begun when their order was taken out of the plant, by order."""
    found = defaultdict(list)
    for batch in plan:
        if batch.order not in plant.order_named and not plant.is_for_stock(batch.order):
            found[batch.order].append(batch)
    return dict(found)


def for_stock(plant: Plant, plan: Plan) -> dict[str, list[Batch]]:
    """The batches of intermediates that are made for the stock, by order."""
    found = defaultdict(list)
    for batch in plan:
        if plant.is_for_stock(batch.order) and not batch.is_scrapped:
            found[batch.order].append(batch)
    return dict(found)
