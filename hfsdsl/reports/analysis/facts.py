"""What every report reads off a plan: who does what, how busy each unit is, what was made."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.measure import Delivery, deliveries
from hfsdsl.plant.schedule import Batch, Plan, Setup, Step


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


@dataclass(frozen=True)
class Load:
    """Seconds that a unit spends on each thing, of `span` in the whole plan."""

    unit: str
    work: int
    setup: int
    holding: int
    span: int

    @property
    def share(self) -> float:
        return (self.work + self.setup + self.holding) / self.span if self.span else 0.0


def makespan(plan: Plan) -> int:
    return max([0, *(step.end for batch in plan for step in batch.steps)])


def beginning(plan: Plan) -> int:
    """Zero, unless work was kept from before the plan's start."""
    return min([0, *(activity.work.start for activity in activities(plan))])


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


def by_operator(plant: Plant, plan: Plan) -> dict[str, list[Activity]]:
    """Every operator, with those who did kept work and have since left the plant."""
    members = (name for pool in plant.pools.values() for name in pool.members)
    work = defaultdict[str, list[Activity]](list, {name: [] for name in members})
    for activity in _in_time_order(plan):
        for name in activity.work.crew:
            work[name].append(activity)
    return dict(work)


def loads(plant: Plant, plan: Plan) -> list[Load]:
    span = makespan(plan) - beginning(plan)
    return [
        Load(
            unit,
            work=sum(
                activity.work.end - activity.work.start
                for activity in work
                if not activity.is_setup
            ),
            setup=sum(
                activity.work.end - activity.work.start for activity in work if activity.is_setup
            ),
            holding=sum(activity.release - activity.work.end for activity in work),
            span=span,
        )
        for unit, work in by_unit(plant, plan).items()
    ]


def busiest(plant: Plant, plan: Plan, count: int) -> list[Load]:
    used = (load for load in loads(plant, plan) if load.share)
    return sorted(used, key=lambda load: -load.share)[:count]


def products_made(plant: Plant, plan: Plan) -> list[str]:
    """In the plant's order."""
    made = dict.fromkeys(batch.product for batch in plan)
    return [name for name in dict.fromkeys([*plant.products, *made]) if name in made]


def made_in_all(batches: Iterable[Batch]) -> Fraction:
    return sum((batch.amount for batch in batches if batch.amount), Fraction(0))


def made_kg(delivery: Delivery) -> Fraction | None:
    return delivery.amount if delivery.batches or delivery.order.amount is not None else None


def lines_of(delivery: Delivery) -> list[Delivery]:
    """The original lines of a merged order. Each is ready when the whole order is."""
    return [Delivery(line, delivery.batches, delivery.amount) for line in delivery.order.lines]


def late_orders(plant: Plant, plan: Plan) -> list[Delivery]:
    """The latest first, and merged orders as their original lines."""
    lines = (line for whole in deliveries(plant, plan) for line in lines_of(whole) or [whole])
    return sorted((line for line in lines if line.late), key=lambda line: -line.late)


def cancelled(plant: Plant, plan: Plan) -> dict[str, list[Batch]]:
    """Batches that had begun when their order was taken out of the plant, by order."""
    found = defaultdict(list)
    for batch in plan:
        if batch.order not in plant.order_named:
            found[batch.order].append(batch)
    return dict(found)
