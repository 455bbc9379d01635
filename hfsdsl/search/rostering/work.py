"""A plan's crews as pieces of work for one person each, and back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from hfsdsl.plant.calendar import NEVER, Hours, Period
from hfsdsl.plant.concepts.duties import crew_size, duties_of, staffed, vacancies
from hfsdsl.plant.ir import Crew
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import UNNAMED, Duty, Plan, Setup, Step

Tally = tuple[str, date | None]  # a balanced pool and a block
Owner = tuple[int, int, bool]  # a batch, a step, and whether its setup is meant
Timed = TypeVar("Timed", Step, Setup)

NO_OWNER = (-1, -1, False)


@dataclass(frozen=True)
class Place:
    """One place in a crew of a step or a setup. Under `handover`, several may fill it in turn."""

    owner: Owner
    unit: str
    pool: str
    duty: Duty
    hours: Hours | None  # in which it advances; None for all of its time
    tally: Tally | None = None
    drafted: tuple[str, ...] = ()  # who the plan has in this crew, in order of start
    previous: tuple[str, ...] = ()  # and who the older plan had, if unit and time are the same


@dataclass(eq=False)
class Work:
    """A place, from some time on for as long as one person has it."""

    place: Place
    start: int
    end: int
    leaves: Mapping[str, int]  # for all who could take it: when they are no longer there for it
    person: str = UNNAMED

    def end_with(self, name: str) -> int:
        """When someone who takes it is done, or relieved."""
        return min(self.leaves[name], self.place.duty.end)

    def suits(self, name: str) -> bool:
        """Whether someone could take it as it stands."""
        return name in self.leaves and self.end_with(name) == self.end

    def stretches(self) -> Iterable[Period]:
        """In which it advances."""
        if self.place.hours is None or self.start == self.end:
            return [(self.start, self.end)]
        return self.place.hours.periods(self.start, self.end)


def times_of(work: Work) -> tuple[int, int, Owner]:
    return work.start, work.end, work.place.owner


@dataclass(frozen=True)
class Workload:
    """The places that a plan's new steps and setups have, and who could take them."""

    problem: Problem
    plan: Plan
    _groups: dict[str, dict[tuple[Hours, int], list[str]]] = field(default_factory=dict)

    @cached_property
    def places(self) -> list[Place]:
        return list(self._places())

    def booked(self) -> Iterator[Work]:
        """What people have taken on before the plan, which nobody else can take over."""
        for duty in self.problem.booked:
            yield Work(Place(NO_OWNER, "", "", duty, None), duty.start, duty.end, {}, duty.operator)

    def work(self, place: Place, start: int) -> Work:
        """What is left of a place from some time on."""
        end, hands_over = place.duty.end, self.problem.plant.pools[place.pool].handover
        able: dict[str, int] = {}
        for (presence, comes), names in self._people(place.pool).items():
            if comes > start:
                continue
            if start == end:
                able |= {name: end for name in names if self._is_at_hand(name, presence, start)}
                continue
            assert place.hours is not None
            leaves = NEVER if presence.is_whole else place.hours.without(presence).first_open(start)
            if leaves >= end or (hands_over and leaves > start):
                able |= dict.fromkeys(names, leaves)
        return Work(place, start, end, able)

    def named(self, work: Sequence[Work]) -> Plan:
        """The plan, with all its places filled by this work."""
        rank = {name: rank for rank, name in enumerate(self.problem.plant.operators)}
        duties = defaultdict(list)
        for each in sorted(work, key=lambda w: (w.place.duty.line, w.start, rank[w.person])):
            share, line = each.place.duty.share, each.place.duty.line
            duties[each.place.owner].append(Duty(each.person, each.start, each.end, share, line))

        def named(timed: Timed, owner: Owner) -> Timed:
            if owner not in duties:
                return timed
            crew, own = staffed(duties[owner], timed.start, timed.end)
            return replace(timed, crew=crew, duties=own)

        def named_step(step: Step, batch: int, index: int) -> Step:
            if step.setup and (batch, index, True) in duties:
                step = replace(step, setup=named(step.setup, (batch, index, True)))
            return named(step, (batch, index, False))

        return tuple(
            replace(batch, steps=tuple(named_step(s, number, n) for n, s in enumerate(batch.steps)))
            for number, batch in enumerate(self.plan)
        )

    def _people(self, pool: str) -> Mapping[tuple[Hours, int], list[str]]:
        """By their presence, and by when they are first free."""
        if pool not in self._groups:
            plant, groups = self.problem.plant, self._groups.setdefault(pool, {})
            for name in plant.pools[pool].members:
                key = plant.availability.attendance(pool, name), self.problem.operator_from(name)
                groups.setdefault(key, []).append(name)
        return self._groups[pool]

    def _is_at_hand(self, name: str, presence: Hours, time: int) -> bool:
        """Work of no length can be done on leaving, but not after the pause that follows."""
        until = self.problem.plant.operators[name].available_until
        is_leaving = time > 0 and presence.first_open(time - 1) == time - 1
        is_in_time = not presence.calendar.pauses_at(time) or (until and until.latest_start == time)
        return presence.first_open(time) == time or bool(is_leaving and is_in_time)

    def _places(self) -> Iterator[Place]:
        problem, plant = self.problem, self.problem.plant
        given = {batch.name: len(batch.steps) for batch in problem.under_way}
        old = {(s.unit, s.start, s.end): s for batch in problem.previous for s in batch.steps}
        for number, batch in enumerate(self.plan):
            order = plant.order_named.get(batch.order)
            for index in range(given.get(batch.name, 0), len(batch.steps)):
                step = batch.steps[index]
                was, unit = old.get((step.unit, step.start, step.end)), plant.units[step.unit]
                for is_setup, timed, crews, size, hours in self._crewed(step):
                    before = was.setup if was and is_setup else was
                    for duty in vacancies(crews, size, hours, timed.start, timed.end):
                        pool = crews[duty.line].pool
                        counts = not is_setup and plant.pools[pool].balanced
                        tally = (pool, order.block) if order and counts else None
                        names = _names(timed, duty.line), _names(before, duty.line)
                        owner = number, index, is_setup
                        yield Place(owner, unit.name, pool, duty, hours, tally, *names)

    def _crewed(
        self, step: Step
    ) -> Iterator[tuple[bool, Step | Setup, Sequence[Crew], int, Hours]]:
        """A step and its setup, each with its crews, the size of the first, and its hours."""
        plant, setup = self.problem.plant, step.setup
        unit, hours = plant.units[step.unit], plant.availability.on(step.unit)
        if unit.crews:
            yield False, step, unit.crews, crew_size(step), hours.runs
        if setup and unit.setup_crew and setup.start >= self.problem.now:
            yield True, setup, [unit.setup_crew], unit.setup_crew.most, hours.setup


def _names(timed: Step | Setup | None, line: int) -> tuple[str, ...]:
    duties = sorted(duties_of(timed), key=lambda duty: duty.start) if timed else ()
    return tuple(duty.operator for duty in duties if duty.line == line and duty.operator)


def is_too_much(work: Work, others: Sequence[Work]) -> bool:
    """Whether some work, beside others that overlap it, ever asks for more than one person."""
    share, hours = work.place.duty.share, work.place.hours
    if any(
        o.place.owner == work.place.owner or (share == 1 and o.place.hours is hours) for o in others
    ):
        return True
    loads = [
        (*stretch, other.place.duty.share) for other in others for stretch in other.stretches()
    ]
    for start, end in work.stretches():
        near = [load for load in loads if load[0] < end and load[1] > start]
        for time in {max(first, start) for first, _, _ in near}:
            running = (load for first, last, load in near if first <= time < last or first == time)
            if sum(running, Fraction(share)) > 1:
                return True
    return False
