"""A plan laid out for the rules to look at."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from hfsdsl.plant import wording
from hfsdsl.plant.clock_times import release_clock
from hfsdsl.plant.ir import Hold, Limit, Plant, Stage, Unit
from hfsdsl.plant.schedule import Batch, Duty, Plan, Setup, Step
from hfsdsl.plant.source import Span
from hfsdsl.verify.duties import Work
from hfsdsl.verify.hours import Openings, after_first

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


@dataclass(slots=True)
class CrewedWork:
    """A step or a setup that needs or has a crew."""

    stay: Stay
    listed: Step | Setup
    work: Work

    @property
    def is_setup(self) -> bool:
        return self.listed is not self.stay.step

    def __str__(self) -> str:
        return f"the setup for {self.stay}" if self.is_setup else str(self.stay)


def stage_of(plant: Plant, step: Step) -> Stage | None:
    """The stage of the step's unit or, if that unit is gone, the stage that the step names."""
    unit = plant.units.get(step.unit)
    index = plant.stage_index.get(unit.stage if unit else step.stage)
    return None if index is None else plant.stages[index]


class Review:
    """A plan by route, by unit and by job. Without `now`, nothing is taken as given."""

    def __init__(self, plant: Plant, plan: Plan, now: int | None) -> None:
        self.plant = plant
        self.plan = plan
        self.now = LONG_AGO if now is None else now
        self.openings = Openings(plant)
        self._work: dict[int, Work] = {}
        self.routes = [self._route(batch) for batch in plan]
        self.stays = [stay for route in self.routes for stay in route]
        # The stays that are still a matter of planning, with their units.
        self.planned = [(s, s.unit) for s in self.stays if s.unit and not s.is_given]
        by_unit = defaultdict(list)
        for stay in sorted(self.stays, key=lambda stay: (stay.step.start, stay.release)):
            by_unit[stay.step.unit].append(stay)
        self.by_unit: Mapping[str, list[Stay]] = by_unit

    @cached_property
    def jobs(self) -> list[CrewedWork]:
        """Those that are not over."""
        jobs = []
        for stay in self.stays:
            unit, step, setup = stay.unit, stay.step, stay.setup
            if step.crew or step.duties or (unit and unit.crew):
                jobs.append(CrewedWork(stay, step, self.work(stay)))
            if setup and (setup.crew or setup.duties or (unit and unit.setup_crew)):
                jobs.append(CrewedWork(stay, setup, self.setup_work(stay)))
        return [job for job in jobs if not (self.is_given(job) and job.work.end <= self.now)]

    def is_given(self, job: CrewedWork) -> bool:
        return job.work.start < self.now or job.stay.is_given

    def units_in_use(self) -> Iterator[tuple[Unit, list[Stay]]]:
        return ((stays[0].unit, stays) for stays in self.by_unit.values() if stays[0].unit)

    def work(self, stay: Stay) -> Work:
        return self.work_of(stay.step)

    def work_of(self, step: Step) -> Work:
        if id(step) not in self._work:
            self._work[id(step)] = Work.of(self.openings, self.plant.units.get(step.unit), step)
        return self._work[id(step)]

    def setup_work(self, stay: Stay) -> Work:
        return Work.of(self.openings, stay.unit, stay.setup or Setup(0, 0))

    def transfer(self, batch: Batch, stage: Stage | None) -> int:
        """The seconds that it takes to pump a batch out of a stage."""
        formula = stage and stage.transfer and stage.transfer.time.get(batch.product)
        return formula.seconds(batch.amount, 0) if formula else 0

    def release_by_rule(self, batch: Batch, step: Step, following: Step | None) -> int:
        stage = stage_of(self.plant, step)
        if stage is None or following is None or not waits_for_next(batch, stage):
            return step.end
        if stage.hold is Hold.UNTIL_NEXT_ENDS:
            return following.end
        pumping = self.transfer(batch, stage)
        periods = self.work_of(following).advancing if pumping else []
        return after_first(periods, pumping, following.start)

    def is_held_until_drawn(self, stay: Stay) -> bool:
        is_held = stay.following is None and stay.stage and stay.stage.hold_until_drawn
        return (
            bool(is_held)
            and self.plant.is_for_stock(stay.batch.order)
            and not stay.batch.is_scrapped
        )

    def has_begun(self, batch: Batch) -> bool:
        return bool(batch.steps) and batch.steps[0].has_begun(self.now)

    def is_over(self, start: int, end: int) -> bool:
        return start < self.now and end <= self.now

    def start(self, time: int) -> str:
        return wording.start_time(self.plant.calendar, time)

    def end(self, time: int, began: int = 0) -> str:
        return wording.end_time(self.plant.calendar, time, began)

    def at(self, clock: int) -> str:
        return wording.clock_time(self.plant.calendar, clock)

    def release_clock(self, stay: Stay) -> int:
        return release_clock(self.plant, stay.batch, stay.step, stay.release)

    def amount(self, item: str, value: Fraction) -> str:
        return wording.amount(self.plant, item, value)

    def works(self, duty: Duty, job: CrewedWork) -> str:
        name = duty.operator or "an unnamed operator"
        return f"{name} works on {job} {self.period(duty.start, duty.end)}"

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
            is_given = step.has_begun(self.now)
            release = max(step.release, step.end)
            if is_given:
                release = max(release, self.release_by_rule(batch, step, following))
            unit = self.plant.units.get(step.unit)
            route.append(Stay(batch, step, following, unit, stage, is_given, release))
        return route


def waits_for_next(batch: Batch, stage: Stage) -> bool:
    """Whether the batch keeps its unit in this stage for the sake of its next step."""
    is_pumped = stage.transfer is not None and batch.product in stage.transfer.time
    return is_pumped or stage.hold is not Hold.NONE
