"""A plan laid out for the rules to look at."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from hfsdsl.plant.clock_times import last_start
from hfsdsl.plant.ir import Hold, Limit, Plant, Stage, Unit
from hfsdsl.plant.schedule import Batch, Plan, Setup, Step
from hfsdsl.plant.source import Span
from hfsdsl.verify import wording

LONG_AGO = -(2**62)


@dataclass(frozen=True)
class Violation:
    """A broken rule. The span is the place in the plant file that states it, if there is one."""

    rule: str
    message: str
    span: Span | None = None

    def __str__(self) -> str:
        return f"{self.rule}: {self.message}"


@dataclass(slots=True)
class Stay:
    """A batch's time in one unit."""

    batch: Batch
    step: Step
    following: Step | None
    unit: Unit | None  # None if the plant has no such unit
    stage: Stage | None
    is_given: bool  # it began before `now`
    release: int  # the step's own, unless that is given and an edit has left it too early

    @property
    def product(self) -> str:
        return self.batch.product

    @property
    def setup(self) -> Setup | None:
        setup = self.step.setup
        return setup if setup and setup.start != setup.end else None

    def __str__(self) -> str:
        return f"{self.batch.name} on {self.step.unit}"


def release_by_rule(stage: Stage | None, step: Step, following: Step | None) -> int:
    if stage is None or following is None or stage.hold is Hold.NONE:
        return step.end
    return following.start if stage.hold is Hold.UNTIL_NEXT_STARTS else following.end


def stage_of(plant: Plant, step: Step) -> Stage | None:
    """The stage of the step's unit or, if that unit is gone, the stage that the step names."""
    unit = plant.units.get(step.unit)
    index = plant.stage_index.get(unit.stage if unit else step.stage)
    return None if index is None else plant.stages[index]


class Review:
    """`now` lies before everything if nothing is taken as given."""

    def __init__(self, plant: Plant, plan: Plan, now: int | None) -> None:
        self.plant = plant
        self.plan = plan
        self.now = LONG_AGO if now is None else now
        self.routes = [self._route(batch) for batch in plan]
        self.stays = [stay for route in self.routes for stay in route]
        # The stays that are still a matter of planning, with their units.
        self.planned = [(s, s.unit) for s in self.stays if s.unit and not s.is_given]
        by_unit = defaultdict(list)
        for stay in sorted(self.stays, key=lambda stay: (stay.step.start, stay.release)):
            by_unit[stay.step.unit].append(stay)
        self.by_unit: Mapping[str, list[Stay]] = by_unit

    def has_begun(self, batch: Batch) -> bool:
        return bool(batch.steps) and batch.steps[0].start < self.now

    def is_over(self, start: int, end: int) -> bool:
        return start < self.now and end <= self.now

    def start(self, time: int) -> str:
        return wording.start_time(self.plant.calendar, time)

    def end(self, time: int, began: int = 0) -> str:
        return wording.end_time(self.plant.calendar, time, began)

    def at(self, clock: int) -> str:
        return wording.clock_time(self.plant.calendar, clock)

    def release_clock(self, stay: Stay) -> int:
        began = last_start(self.plant, stay.batch, stay.step)
        return self.plant.calendar.end_clock(stay.release, began)

    def closing_clock(self, limit: Limit) -> int:
        """A limit in working minutes lasts for as long as that minute does."""
        if limit.pause_clock is None:
            return self.plant.calendar.start_clock(limit.seconds)
        return limit.pause_clock

    def period(self, start: int, end: int) -> str:
        return wording.period(self.plant.calendar, start, end)

    def _route(self, batch: Batch) -> list[Stay]:
        route = []
        for step, following in zip(batch.steps, (*batch.steps[1:], None), strict=False):
            stage = stage_of(self.plant, step)
            is_given = step.start < self.now
            release = max(step.release, step.end)
            if is_given:
                release = max(release, release_by_rule(stage, step, following))
            unit = self.plant.units.get(step.unit)
            route.append(Stay(batch, step, following, unit, stage, is_given, release))
        return route
