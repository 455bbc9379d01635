"""The marks for steps, setups, holds and duties, with all that happens inside them."""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Sequence

from hfsdsl.plant.calendar import ClockSet, Hours, Period
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Schedule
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
        self._amounts: dict[str, str] = {}
        self._stops: dict[Hours, list[Period]] = {}
        self._made: dict[tuple[int, int], Mark] = {}

    def on_unit(self, task: Task) -> Iterator[Mark]:
        activity = task.activity
        yield self.whole(activity, (task.start, task.end))
        if task.free > task.end:
            title = f"{activity.step.unit} holds {self._names.batch(activity.batch)}"
            details = timing(self._clock, task.end, task.free)
            product = activity.batch.product
            yield Mark("holding", task.end, task.free, title, details, activity, product=product)

    def on_duty(self, task: Task) -> Iterator[Mark]:
        """A duty is cut where its work stands still and other work may come between."""
        whole, unit = self.whole(task.activity), task.activity.step.unit
        labels = (*[f"{unit} · {text}" for text in whole.labels[1:] or [whole.kind]], unit)
        details = whole.details
        if part := task.part:
            details += (("On duty", f"{self._clock.between(task.start, task.end)} ({part})"),)
        shown = [part for part in whole.parts if part[0] in ("standstill", "overdue")]
        working = self._plant.calendar.working
        stops = [(a, b) for kind, a, b in shown if kind == "standstill" and working(a) < working(b)]
        edges = [at for stop in stops if task.start < stop[0] < task.end for at in stop]
        for start, end in zip([task.start, *edges[1::2]], [*edges[::2], task.end], strict=True):
            parts = tuple([(kind, max(a, start), min(b, end)) for kind, a, b in shown])
            mark = Mark(whole.kind, start, end, whole.title, details, task.activity, labels)
            mark.traits, mark.parts, mark.product = whole.traits, parts, whole.product
            yield mark

    def whole(self, activity: Activity, clocks: Period | None = None) -> Mark:
        """The mark for all of a step or a setup."""
        if (key := activity.key) not in self._made:
            self._made[key] = self._mark(activity, *clocks or activity.clocks(self._plant.calendar))
        return self._made[key]

    def _mark(self, activity: Activity, start: int, end: int) -> Mark:
        plant, batch, step = self._plant, activity.batch, activity.step
        name, amount = self._names.batch(batch), self.amount(batch)
        is_timed = activity.is_setup or (step.actual_start is None and step.actual_end is None)
        details = [
            ("Product", f"{batch.product}, {amount}" if amount else batch.product),
            ("Unit", f"{step.unit}, {step.stage}"),
            *timing(self._clock, start, end, activity.length(plant) if is_timed else None),
            ("Crew", crew_words(plant, activity)),
        ]
        stops = self._standstills(activity.hours(plant), start, end)
        parts: list[Part] = [("standstill", *stop) for stop in stops]
        parts += {("duty", *activity.clocks(plant.calendar, d)): 0 for d in activity.work.duties}
        traits = ("critical",) * (activity.key in self._critical)
        if activity.is_setup:
            kind = "clean" if activity.is_clean(plant) else "setup"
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
        title = name if name.startswith(batch.product) else f"{name} {batch.product}"
        longest = " · ".join(filter(None, (title, "scrapped" if batch.is_scrapped else amount)))
        labels = (longest, title, batch.product, self._looks[batch.product].code)
        mark = Mark("work", start, end, name, _filled(details), activity, labels, traits)
        mark.parts, mark.product = tuple(parts), batch.product
        return mark

    def amount(self, batch: Batch) -> str:
        if batch.name not in self._amounts:
            self._amounts[batch.name] = batch_amount(self._plant, batch)
        return self._amounts[batch.name]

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
        batch = activity.batch
        if batch.is_scrapped or batch.actual_amount is not None:
            told.append(outcome(self._plant, batch))
        return ", ".join(told)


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
