"""What a chart shows: a track for each unit or each operator, and those above and below them."""

from functools import cached_property

from hfsdsl.plant.clock_times import finish_clock
from hfsdsl.plant.concepts.stock import ledgers
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.reports.analysis.critical_path import NO_REASON, Chains, Link
from hfsdsl.reports.analysis.lateness import late_orders
from hfsdsl.reports.analysis.utilisation import loads
from hfsdsl.reports.analysis.work_lists import Task, person_lists, unit_lists
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.gantt.axis import plan_axis
from hfsdsl.reports.gantt.closures import Closures, presence
from hfsdsl.reports.gantt.due_dates import due_tracks
from hfsdsl.reports.gantt.marks import Mark, Track
from hfsdsl.reports.gantt.stock_levels import opening_holds, stock_tracks
from hfsdsl.reports.gantt.work import WorkMarks, stacked, timing
from hfsdsl.reports.palette import looks

CHAIN_TRACK = "Sets the finish"
FORMER = "no longer in the plant"  # kept work may name units and people that have since gone


class Tracks:
    """The tracks of one plan, and the facts behind them, each worked out once."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        plan = schedule.batches
        self.plant, self.plan, self.now = plant, plan, schedule.now
        dropped = schedule.changes.dropped if schedule.changes else ()
        self.clock, self.names = Clock(plant.calendar), Names(plant, plan + dropped)
        self.looks, self.axis = looks(plant, plan), plan_axis(plant, plan)
        self.late, self.loads = late_orders(plant, plan), loads(plant, plan)
        self.ledgers = list(ledgers(plant, plan).values())
        self.unit_lists, self.person_lists = unit_lists(plant, plan), person_lists(plant, plan)
        self.chains = Chains(plant, schedule)
        self.chain = self.chains.to_finish()
        critical = {link.activity.key for link in self.chain if not link.is_wait}
        self.work = WorkMarks(
            plant, schedule, self.axis, self.names, self.looks, self.late, critical
        )
        self._closures = Closures(plant, self.axis)

    @property
    def by_unit(self) -> list[Track]:
        held = list(opening_holds(self.plant, self.ledgers, self.axis))
        tracks = []
        for load in self.loads:
            name, unit = load.unit, self.plant.units.get(load.unit)
            marks = [*self._closures.of_unit(unit)] if unit else []
            marks += [mark for holder, mark in held if holder == name]
            marks += [mark for task in self.unit_lists[name] for mark in self.work.on_unit(task)]
            marks.sort(key=lambda mark: mark.kind == "pause")  # on top of the work that it stops
            group = unit.stage if unit else FORMER
            tracks.append(Track("unit", group, name, marks, f"{load.share:.0%}"))
        return [*self._on_top, *tracks, *stock_tracks(self.plant, self.ledgers, self.axis)]

    @property
    def by_operator(self) -> list[Track]:
        """Empty if the plant has no operators."""
        pools = reversed(list(self.plant.pools.values()))
        pool_of = {name: pool.name for pool in pools for name in pool.members}
        tracks = []
        for name, tasks in self.person_lists.items():
            operator = self.plant.operators.get(name)
            marks = [*self._closures.of_operator(operator)] if operator else []
            duties = [
                (mark, float(task.duty.share))
                for task in tasks
                if task.duty
                for mark in self.work.on_duty(task)
            ]
            marks += stacked(duties)
            share = self._busy_share(name, tasks)
            tracks.append(Track("operator", pool_of.get(name, FORMER), name, marks, share))
        return [*self._on_top, *tracks] if tracks else []

    @cached_property
    def moments(self) -> list[tuple[str, int]]:
        """What is drawn as a line through all tracks."""
        calendar = self.plant.calendar
        now = [] if self.now is None else [("now", calendar.start_clock(self.now))]
        changes = [("clock-change", clock) for clock in self.axis.clock_changes]
        return [*changes, *now, ("finish", finish_clock(calendar, self.plan))]

    def clocks(self, link: Link) -> tuple[int, int]:
        """When a link of a chain starts and ends. A wait lasts until its work starts."""
        calendar, work = self.plant.calendar, link.activity.work
        first, last = link.activity.clocks(calendar)
        if link.is_wait:
            return min(calendar.end_clock(link.start), first), first
        start = first if link.start == work.start else calendar.start_clock(link.start)
        return start, last if link.end == work.end else calendar.end_clock(link.end)

    def length(self, link: Link) -> int:
        """For how long a link advances or, in working time, waits."""
        if link.is_wait:
            return link.end - link.start
        return link.activity.hours(self.plant).between(link.start, link.end)

    def kind(self, link: Link) -> str:
        return "clean" if not link.is_wait and link.activity.is_clean(self.plant) else link.kind

    @cached_property
    def _on_top(self) -> list[Track]:
        chain = Track("chain", "", CHAIN_TRACK, list(map(self._link, self.chain)))
        return [*due_tracks(self.plant, self.late, self.names, self.axis), chain]

    def _link(self, link: Link) -> Mark:
        activity, kind, (start, end) = link.activity, self.kind(link), self.clocks(link)
        name, unit = self.names.batch(activity.batch), activity.step.unit
        title = f"{kind.capitalize()}: {name} on {unit}"
        details = (*timing(self.clock, start, end), ("Why", link.reason))
        labels: tuple[str, ...] = (f"{unit} · {name}", unit) if kind == "work" else (kind,)
        if link.is_wait and link.reason != NO_REASON:
            labels = (link.reason, *labels)
        product = activity.batch.product if kind == "work" else ""
        return Mark(
            kind, start, end, title, details, activity, labels, ("critical",), product=product
        )

    def _busy_share(self, operator: str, tasks: list[Task]) -> str:
        """Of the time for which someone is there."""
        there = presence(self.plant, operator)
        seconds = there.passed(self.axis.end) - there.passed(self.axis.start)
        busy = sum(
            float(task.duty.share)
            * task.activity.hours(self.plant).between(task.duty.start, task.duty.end)
            for task in tasks
            if task.duty
        )
        return f"{busy / seconds:.0%}" if seconds else ""
