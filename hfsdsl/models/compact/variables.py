"""Model II's main variables: a job for each batch that may be made, a visit for each stage."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property

from hfsdsl.algebra.linear import ZERO, Linear, total
from hfsdsl.algebra.model import Interval, Model
from hfsdsl.models.compact.arithmetic import all_of, capped
from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node
from hfsdsl.models.route_flows import Flow, Passage
from hfsdsl.plant.calendar import Hours
from hfsdsl.plant.concepts.links import Link
from hfsdsl.plant.expressions import Event, Term
from hfsdsl.plant.ir import Crew, Stage
from hfsdsl.plant.schedule import Step


@dataclass(frozen=True)
class Changeover:
    """The setup before a visit, on a unit whose direct sequence is modelled."""

    length: Linear  # zero where the visit is on another unit
    happens: Linear  # a condition
    interval: Interval | None  # where its place matters
    lasts: Mapping[int, Linear]  # on a unit that is cleaned: a condition for each length in ticks


@dataclass(frozen=True)
class ClockTime:
    """A time on the clock, in ticks. Past the model's calendar it lacks the later pauses."""

    ticks: Linear
    is_late: Linear  # the condition for that


@dataclass(frozen=True)
class Progress:
    """Work that has begun in some hours, if a condition holds."""

    runs: Hours
    when: Linear
    closed_before: Linear  # the ticks outside these hours before its start


@dataclass(eq=False)
class Visit:
    """The variables of one job in one stage.

    Where a job leaves a stage out, the visit has no length and lies at the next start.
    """

    name: str
    product: str
    stage: Stage
    kept: Step | None  # the step, if it began before the replan
    passages: Mapping[str, Sequence[Passage]]  # by unit
    on: Mapping[str, Linear]  # a condition for each unit
    crew: Mapping[str, Linear]  # the head count on each unit; zero where it is not used
    extra_crew: Mapping[str, Linear]  # the part of that above the unit's smallest crew
    present: Linear
    is_last: Linear
    start: Linear
    length: Linear
    end: Linear
    release: Linear
    changeovers: dict[str, Changeover] = field(default_factory=dict)
    # The parts of `length`, which counts only the ticks in which the step advances.
    times: Mapping[str, Linear] = field(default_factory=dict)  # by unit; zero where it is not used
    transfer: Linear = ZERO
    progress: Sequence[Progress] = ()  # for each kind of hours that its units have
    clocks: dict[Event, ClockTime] = field(default_factory=dict)  # those that were asked for

    @cached_property
    def nodes(self) -> list[Node]:
        return [passage.node for passages in self.passages.values() for passage in passages]

    @property
    def link(self) -> Link:
        return self.nodes[0].link

    @property
    def goes_on(self) -> Linear:
        return self.present - self.is_last

    @cached_property
    def work(self) -> Interval:
        return Interval(self.name, self.start, self.end)

    @cached_property
    def stay(self) -> Interval:
        if self.release is self.end:
            return self.work
        return Interval(self.name, self.start, self.release)

    def at(self, event: Event) -> Linear:
        return {"start": self.start, "end": self.end, "release": self.release}[event]

    def on_any(self, units: Sequence[str]) -> Linear:
        return self.present if len(units) == len(self.on) else total(self.on[u] for u in units)

    def weighted(self, unit: str, weights: Sequence[int]) -> Linear:
        """A weight for each size of batch on a unit."""
        if len(set(weights)) == 1:
            return weights[0] * self.on[unit]
        return total(w * each.count for w, each in zip(weights, self.passages[unit], strict=True))

    def matching(self, term: Term) -> Linear:
        return self.on_any([unit for unit in self.on if term.matches(unit, self.product)])

    @cached_property
    def may_take_no_time(self) -> bool:
        return any(not node.shortest for node in self.nodes)

    def least_stay(self, unit: str) -> int:
        return min(passage.node.stay for passage in self.passages[unit])


@dataclass(frozen=True)
class Share:
    """What a job does for an order. Its amount is a variable only where batches are shared."""

    serves: Linear  # a condition
    grains: Linear = ZERO
    grain: Fraction = Fraction(1)


@dataclass(frozen=True)
class Holding:
    """How long a supply keeps its unit, if a condition holds."""

    applies: Linear
    emptied: Linear  # all steps that draw from it end by then, and the rest is thrown away
    until: Linear  # it is there for the steps that start earlier


@dataclass(frozen=True, eq=False)
class Job:
    """The variables of one batch that may be made: its route, its amount and its steps."""

    name: str
    group: BatchGroup
    present: Linear
    flow: Flow
    mass: Linear  # in grains
    fill: Linear  # in kilograms, where the size is a range; else zero
    visits: Sequence[Visit]
    shares: dict[str, Share] = field(default_factory=dict)  # by order
    # Where that is a choice: a condition for each block in whose balance it may count.
    blocks: dict[date | None, Linear] = field(default_factory=dict)
    _follows: dict[tuple[Visit, Visit], Linear] = field(default_factory=dict)

    def next_steps(self, model: Model, visit: Visit) -> Iterator[tuple[Visit, Linear]]:
        """Each visit that may be the next step after one, with the condition that it is."""
        conditions = [visit.present]
        for later in self.visits[self.visits.index(visit) + 1 :]:
            is_sure = self.group.must_visit(later.stage)
            if (visit, later) not in self._follows:
                needed = conditions if is_sure else [*conditions, later.present]
                self._follows[visit, later] = all_of(model, f"{visit.name} to {later.name}", needed)
            yield later, self._follows[visit, later]
            if is_sure:
                return
            conditions.append(1 - later.present)


@dataclass(frozen=True, eq=False)
class Duty:
    """A part of a step, or a setup, that draws on a pool if the visit is on one of some units."""

    job: Job
    visit: Visit
    units: Sequence[str]
    crew: Crew
    line: int  # its place in `Unit.crews`
    sizes: Sequence[int]  # that the crew may have, in order
    heads: Linear
    work: Interval  # the whole step or setup
    interval: Interval
    length: Linear  # the ticks in which it advances
    runs: Hours

    @property
    def is_in_step(self) -> bool:
        return self.work is self.visit.work

    def has_people(self, model: Model) -> Linear:
        if self.sizes[0] and self.is_in_step:
            return self.visit.on_any(self.units)
        return capped(model, f"{self.interval.name} has people", self.heads, 1)


@dataclass(frozen=True, eq=False)
class Post:
    """A person's place in a duty, if a condition holds."""

    duty: Duty
    interval: Interval | None  # None for what lies past the model's calendar
    operator: str
    works: Linear
