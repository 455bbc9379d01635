"""The marks for steps, setups, holds and duties, with all that happens inside them."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from hfsdsl.plant.calendar import ClockSet, Hours, Period
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.links import link
from hfsdsl.plant.schedule import Batch, Duty, Schedule
from hfsdsl.reports.analysis.facts import Activity
from hfsdsl.reports.analysis.lateness import LateOrder
from hfsdsl.reports.analysis.work_lists import Task, crew_words, outcome
from hfsdsl.reports.formatting.amounts import batch_amount, of_batch
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.marks import Band, Details, Mark, Part
from hfsdsl.reports.gantt.pins import pinned_steps
from hfsdsl.reports.palette import Look


class WorkMarks:
    """Turns the tasks of the work lists into marks."""

    def __init__(
        self,
        plant: Plant,
        schedule: Schedule,
        axis: Axis,
        names: Names,
        looks: dict[str, Look],
        late: Sequence[LateOrder],
        critical: Collection[tuple[int, int]],
    ) -> None:
        self._plant, self._axis, self._clock = plant, axis, Clock(plant.calendar)
        self._names, self._looks, self._critical = names, looks, critical
        # A merged order's batches name the whole, and its lines are what is late.
        whole = {line.name: order.name for order in plant.orders for line in order.lines}
        self._missed: dict[str, int] = {}
        for each in sorted(late, key=lambda each: -each.due):
            self._missed[whole.get(each.order.name, each.order.name)] = each.due
        self._now, self._pins = schedule.now, pinned_steps(plant, schedule.batches)
        self._stops: dict[Hours, list[Period]] = {}
        self._made: dict[tuple[int, int], Mark] = {}

    def on_unit(self, task: Task) -> Iterator[Mark]:
        activity = task.activity
        yield self.whole(activity)
        if task.free > task.end:
            title = f"{activity.step.unit} holds {self._names.batch(activity.batch)}"
            details = timing(self._clock, task.end, task.free)
            product = activity.batch.product
            yield Mark("holding", task.end, task.free, title, details, activity, product=product)

    def on_duty(self, task: Task, duty: Duty) -> Iterator[Mark]:
        """A duty is cut where its work stands still, since other work may come between."""
        activity, calendar = task.activity, self._plant.calendar
        whole, unit = self.whole(activity), activity.step.unit
        labels = (*(f"{unit} · {text}" for text in whole.labels[1:] or [whole.kind]), unit)
        when = self._clock.between(task.start, task.end)
        details = whole.details + ((("On duty", f"{when} ({task.part})"),) if task.part else ())
        parts = tuple(part for part in whole.parts if part[0] in ("standstill", "overdue"))
        periods = list(activity.hours(self._plant).periods(duty.start, duty.end))
        starts = [task.start, *(calendar.start_clock(start) for start, _ in periods[1:])]
        ends = [*(calendar.end_clock(end) for _, end in periods[:-1]), task.end]
        for start, end in zip(starts, ends, strict=True):
            within = tuple((k, max(a, start), min(b, end)) for k, a, b in parts)
            yield replace(whole, start=start, end=end, details=details, labels=labels, parts=within)

    def whole(self, activity: Activity) -> Mark:
        """The mark for all of a step or a setup."""
        if activity.key not in self._made:
            self._made[activity.key] = self._mark(activity)
        return self._made[activity.key]

    def _mark(self, activity: Activity) -> Mark:
        plant, batch, step = self._plant, activity.batch, activity.step
        start, end = activity.clocks(plant.calendar)
        name, amount = self._names.batch(batch), batch_amount(plant, batch)
        stops = self._standstills(activity.hours(plant), start, end)
        is_timed = activity.is_setup or (step.actual_start is None and step.actual_end is None)
        details = [
            ("Product", f"{batch.product}, {amount}" if amount else batch.product),
            ("Unit", f"{step.unit}, {step.stage}"),
            *timing(self._clock, start, end, activity.length(plant) if is_timed else None),
            ("Crew", crew_words(plant, activity)),
        ]
        parts: list[Part] = [("standstill", *stop) for stop in stops]
        parts += {("duty", *activity.clocks(plant.calendar, d)): 0 for d in activity.work.duties}
        traits = ("critical",) * (activity.key in self._critical)
        if activity.is_setup:
            kind = setup_kind(plant, activity)
            title, lines = f"{kind.capitalize()} for {name}", _filled(details)
            return Mark(kind, start, end, title, lines, activity, (), traits, tuple(parts))
        for part, words in self._from_earlier_step(activity, start, end):
            parts.insert(0, part)
            details.append((part[0].capitalize(), words))
        due = min((self._missed.get(order, end) for order in batch.orders), default=end)
        if due < end and not batch.is_scrapped:
            parts.append(("overdue", max(due, start), end))
        pins = self._pins.get((batch.name, step.stage), ())
        details += [("Serves", self._served(batch)), ("Reported", self._reported(activity))]
        details += [("Pinned", f"{pin.span.text} (line {pin.span.line})") for pin in pins]
        has_begun = self._now is not None and step.has_begun(self._now)
        traits += ("begun",) * has_begun + ("pinned",) * bool(pins)
        traits += ("reported",) * (not is_timed) + ("scrapped",) * batch.is_scrapped
        title = batch_title(self._names, batch)
        longest = " · ".join(filter(None, (title, "scrapped" if batch.is_scrapped else amount)))
        labels = (longest, title, batch.product, self._looks[batch.product].code)
        return Mark(
            "work",
            start,
            end,
            name,
            _filled(details),
            activity,
            labels,
            traits,
            tuple(parts),
            product=batch.product,
        )

    def _standstills(self, hours: Hours, start: int, end: int) -> Iterator[Period]:
        """A pause in which a reported time lies was worked as overtime, and is left out."""
        if hours not in self._stops:
            self._stops[hours] = self._axis.shown(ClockSet.always() - hours.seconds)
        stops = self._stops[hours]
        for index in range(bisect_left(stops, (start + 1,)), len(stops)):
            if stops[index][1] >= end:
                return
            yield stops[index]

    def _from_earlier_step(
        self, activity: Activity, start: int, end: int
    ) -> Iterator[tuple[Part, str]]:
        plant, batch, step = self._plant, activity.batch, activity.step
        index = next(index for index, each in enumerate(batch.steps) if each is step)
        earlier = batch.steps[index - 1]
        if not index or earlier.unit not in plant.units:
            return
        if seconds := link(plant, batch.product, earlier.unit).transfer_seconds(batch.amount):
            done = plant.calendar.end_clock(activity.hours(plant).end_of(step.start, seconds))
            yield ("transfer", start, min(done, end)), f"{duration(seconds)} from {earlier.unit}"
        if earlier.end > step.start:
            until = min(earlier.end_clock(plant.calendar), end)
            yield ("overlap", start, until), f"with {earlier.unit}, until {self._clock.at(until)}"

    def _served(self, batch: Batch) -> str:
        if len(batch.serves) < 2:
            return ""
        amount = of_batch(self._plant, batch).text
        return ", ".join(f"{self._names.order(name)} {amount(part)}" for name, part in batch.serves)

    def _reported(self, activity: Activity) -> str:
        times = {"started": activity.step.actual_start, "ended": activity.step.actual_end}
        told = [f"{verb} {self._clock.at(at)}" for verb, at in times.items() if at is not None]
        return ", ".join(filter(None, (*told, outcome(self._plant, activity.batch))))


def batch_title(names: Names, batch: Batch) -> str:
    """With its product, unless the name says it."""
    name = names.batch(batch)
    return name if name.startswith(batch.product) else f"{name} {batch.product}"


def setup_kind(plant: Plant, activity: Activity) -> str:
    return "clean" if activity.is_clean(plant) else "setup"


def timing(clock: Clock, start: int, end: int, advancing: int | None = None) -> Details:
    takes = duration(end - start)
    if advancing not in (None, end - start):
        takes = f"{duration(advancing or 0)} of work, {takes} by the clock"
    return ("When", clock.between(start, end)), ("Takes", takes)


def stacked(duties: Sequence[tuple[Mark, float]]) -> Iterator[Mark]:
    """Each mark is as tall as its share, and lies in the lowest band that is free."""
    running: list[tuple[int, Band]] = []
    for mark, share in sorted(duties, key=lambda pair: pair[0].start):
        running = [each for each in running if each[0] > mark.start]
        bottom = 1.0
        for top, low in sorted((band for _, band in running), reverse=True):
            if bottom - low < share - 1e-9:
                bottom = min(bottom, top)
        mark.band = (max(bottom - share, 0.0), max(bottom, share))
        running.append((mark.end, mark.band))
        yield mark


def _filled(details: list[tuple[str, str]]) -> Details:
    return tuple(line for line in details if line[1])
