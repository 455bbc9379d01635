"""What a chart shows, in working time: a track of marks for each unit or each operator."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from hfsdsl.plant.clock_times import release_clock
from hfsdsl.plant.ir import Operator, Plant, Unit
from hfsdsl.plant.schedule import Batch, Schedule
from hfsdsl.reports.analysis import facts, utilisation
from hfsdsl.reports.analysis.critical_path import Link, finish_chain
from hfsdsl.reports.analysis.facts import Activity
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import crew_names, duration, mass
from hfsdsl.reports.palette import looks

CHAIN_TRACK = "Sets the finish"
FORMER = "no longer in the plant"  # kept work may name units and people that have since gone

Details = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Mark:
    kind: str  # work, setup, holding, wait, down or away
    start: int
    end: int
    title: str
    details: Details
    activity: Activity | None = None
    labels: tuple[str, ...] = ()  # the longest first
    sublabels: tuple[str, ...] = ()
    is_critical: bool = False
    clocks: tuple[int, int] | None = None  # for a hold, which can begin or end with a pause


@dataclass(frozen=True)
class Track:
    group: str
    name: str
    marks: tuple[Mark, ...]
    remark: str = ""


class Tracks:
    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self.plant, self.plan, self.now = plant, schedule.batches, schedule.now
        dropped = schedule.changes.dropped if schedule.changes else ()
        self.clock, self.names = Clock(plant.calendar), Names(plant, self.plan + dropped)
        self.looks = looks(plant, self.plan)
        self.chain = finish_chain(plant, schedule)
        self._critical = {link.activity.key for link in self.chain if not link.is_wait}
        self._first, self._last = facts.beginning(self.plan), facts.makespan(self.plan)

    @cached_property
    def by_unit(self) -> list[Track]:
        shares = {load.unit: load.share for load in utilisation.loads(self.plant, self.plan)}
        tracks = []
        for name, work in facts.by_unit(self.plant, self.plan).items():
            unit = self.plant.units.get(name)
            marks = [*self._closures(unit)] if unit else []
            for activity in work:
                marks += [self._activity(activity), *self._holding(activity)]
            group = unit.stage if unit else FORMER
            tracks.append(Track(group, name, tuple(marks), f"{shares[name]:.0%}"))
        return tracks

    @cached_property
    def by_operator(self) -> list[Track]:
        pools = reversed(list(self.plant.pools.values()))
        pool_of = {name: pool.name for pool in pools for name in pool.members}
        tracks = []
        shared: dict[tuple[int, int], Mark] = {}  # a crew's members have the same mark
        for name, work in facts.by_operator(self.plant, self.plan).items():
            shared |= {
                t.key: self._activity(t, with_unit=True) for t in work if t.key not in shared
            }
            operator = self.plant.operators.get(name)
            marks = [*self._absences(operator)] if operator else []
            marks += [shared[activity.key] for activity in work]
            busy = sum(activity.work.end - activity.work.start for activity in work)
            share = busy / max(self._last - self._first, 1)
            tracks.append(Track(pool_of.get(name, FORMER), name, tuple(marks), f"{share:.0%}"))
        return tracks

    @cached_property
    def of_chain(self) -> Track:
        return Track("", CHAIN_TRACK, tuple(map(self._link, self.chain)))

    def batch_name(self, batch: Batch) -> str:
        """With its product, unless the name says it."""
        name = self.names.batch(batch)
        return name if name.startswith(batch.product) else f"{name} {batch.product}"

    def _activity(self, activity: Activity, *, with_unit: bool = False) -> Mark:
        batch, work, unit = activity.batch, activity.work, activity.step.unit
        name, code, crew = self.batch_name(batch), self.looks[batch.product].code, work.crew
        longest = f"{name} · {mass(batch.amount)}" if batch.amount else name
        labels: tuple[str, ...] = (longest, name, batch.product, code)
        if with_unit:
            texts = ("setup",) if activity.is_setup else labels[1:]
            labels = (*(f"{unit} · {text}" for text in texts), unit)
        times = self.clock.hours(work.start, work.end)
        staffed = [f"{times} · {crew_names(crew)}"] if crew and not with_unit else []
        details = (
            ("Product", ", ".join(filter(None, [batch.product, mass(batch.amount)]))),
            ("Unit", f"{unit}, {activity.step.stage}"),
            *self._timing(work.start, work.end),
            *([("Crew", crew_names(crew))] if crew else []),
        )
        return Mark(
            "setup" if activity.is_setup else "work",
            work.start,
            work.end,
            f"{'Setup for ' * activity.is_setup}{self.names.batch(batch)}",
            details,
            activity,
            labels=() if activity.is_setup and not with_unit else labels,
            sublabels=(*staffed, times, f"{times.partition('–')[0]}–"),
            is_critical=activity.key in self._critical,
        )

    def _holding(self, activity: Activity) -> Iterator[Mark]:
        step = activity.step
        first = self.plant.calendar.end_clock(step.end, step.start)
        last = release_clock(self.plant, activity.batch, step)
        if last > first and not activity.is_setup:
            title = f"{step.unit} holds {self.names.batch(activity.batch)}"
            details = ("When", self.clock.between(first, last)), ("Takes", duration(last - first))
            yield Mark(
                "holding", step.end, step.release, title, details, activity, clocks=(first, last)
            )

    def _link(self, link: Link) -> Mark:
        activity, name, unit = (
            link.activity,
            self.names.batch(link.activity.batch),
            link.activity.step.unit,
        )
        title = f"{link.kind.capitalize()}: {name} on {unit}"
        details = (*self._timing(link.start, link.end), ("Why", link.reason))
        labels = (f"{unit} · {name}", unit) if link.kind == "work" else (link.kind,)
        return Mark(
            link.kind, link.start, link.end, title, details, activity, labels, is_critical=True
        )

    def _closures(self, unit: Unit) -> Iterator[Mark]:
        yield from self._outside_hours(unit, f"{unit.name} is not available")
        for window in unit.down:
            if window.start < window.end:
                details = (*self._timing(window.start, window.end), ("Rule", window.span.text))
                yield Mark("down", window.start, window.end, f"{unit.name} is down", details)

    def _absences(self, operator: Operator) -> Iterator[Mark]:
        title = f"{operator.name} is not there"
        yield from self._outside_hours(operator, title)
        pools = [pool.name for pool in self.plant.pools.values() if operator.name in pool.members]
        calendar = self.plant.calendar
        off = [s for s in calendar.shifts if not any(s.has(p, operator.name) for p in pools)]
        for worked in calendar.worked_shifts(self._first, self._last) if off else ():
            if worked.shift in off:
                yield Mark(
                    "away", worked.start, worked.end, title, self._timing(worked.start, worked.end)
                )

    def _outside_hours(self, who: Unit | Operator, title: str) -> Iterator[Mark]:
        if (opens := who.available_from) and opens.seconds > self._first:
            details = (("Until", self.clock.start(opens.seconds)),)
            yield Mark("away", self._first, opens.seconds, title, details)
        if (closes := who.available_until) and closes.seconds < self._last:
            details = (("From", self.clock.end(closes.seconds)),)
            # Up to the end of any day's sheet.
            yield Mark(
                "away", closes.seconds, self._last + self.plant.calendar.week, title, details
            )

    def _timing(self, start: int, end: int) -> Details:
        return ("When", self.clock.stretch(start, end)), ("Takes", duration(end - start))
