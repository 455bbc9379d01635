"""Why a batch ends when it does: the steps, setups and waits that lead to its end.

The chain is read backwards off the plan's precedence graph: each activity is traced to whatever it
last waited for. Its links follow each other without a gap, so their lengths add up to the whole.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Batch, Schedule
from hfsdsl.reports.analysis.facts import Activity, beginning, paused
from hfsdsl.reports.formatting.names import Names
from hfsdsl.reports.formatting.text import duration
from hfsdsl.timetabling import precedence
from hfsdsl.timetabling.causes import Causes
from hfsdsl.timetabling.precedence import Event, Precedence, Reason
from hfsdsl.timetabling.windows import Push

NO_REASON = "no single rule sets this wait; the objective, a requirement or the crews may"

# `subject` is what the rule is about; `batch` and `unit` are those of the work that was waited for.
WORDS = {
    Reason.UNIT: "needs {subject}, which had {batch}",
    Reason.SETUP: "follows its setup",
    Reason.OPERATOR: "needs {subject}, who was on {unit}",
    Reason.TOOLS: "needs {subject}, which {batch} had",
    Reason.EARLIER_STEP: "follows its {subject}",
    Reason.OVERLAP: "keeps behind its {subject}",
    Reason.LEAST_LAG: "must wait at least {lag} after {subject}",
    Reason.MOST_LAG: "may wait at most {lag} for its {subject}",
    Reason.STOCK: "waits for {subject} from {batch}",
    Reason.SHELF_LIFE: "{subject} keeps only {lag} before {batch} draws it",
    Reason.ROOM: "waits for room to store {subject}",
    Reason.PREDECESSOR: "comes after order {order}",
    Reason.PIN: "order {order} is pinned",
    Reason.RELEASE_DATE: "order {order} may not start earlier",
    Reason.UNIT_OPENS: "{subject} is not available earlier",
    Reason.ARRIVAL: "{subject} is not there earlier",
    Reason.HOURS: "{subject} or its crew is outside its hours",
    Reason.DOWNTIME: "{subject} is down, and the work does not fit in before",
    Reason.SHIFT: "{subject} must start and end in one shift",
    Reason.ABSENCE: "{subject} is not there for all of an earlier start",
}


@dataclass(frozen=True)
class Link:
    """One stretch of a chain: work, a setup or a wait."""

    start: int
    end: int
    activity: Activity  # for a wait, the activity that waits
    reason: str  # why the activity starts just then, or what it waits for
    is_wait: bool = False

    @property
    def kind(self) -> str:
        return "wait" if self.is_wait else "setup" if self.activity.is_setup else "work"


class Chains:
    """The chains of one plan, each in order of time."""

    def __init__(self, plant: Plant, schedule: Schedule) -> None:
        self._plant, self._plan, self._now = plant, schedule.batches, schedule.now
        self._names, self._first = Names(plant, self._plan), beginning(self._plan)

    @cached_property
    def _causes(self) -> Causes:
        return Causes(self._plant, self._plan)

    def to_finish(self) -> list[Link]:
        batches = [batch for batch in reversed(self._plan) if batch.steps]
        return self.to_end_of(max(batches, key=lambda b: b.steps[-1].end)) if batches else []

    def to_end_of(self, batch: Batch) -> list[Link]:
        return list(self._back_from(self._causes.last_of(batch)))[::-1]

    def name(self, link: Link) -> str:
        """That of its batch."""
        return self._names.batch(link.activity.batch)

    def _back_from(self, work: precedence.Activity) -> Iterator[Link]:
        time, seen = work.drafted.end, set()
        while True:
            seen.add(work)  # activities of no length can wait for each other
            shown, start = Activity(work.batch, work.step, work.drafted), min(work.start, time)
            cause, delay = self._causes.of(work, seen)
            if start == self._now and start > self._first:
                cause, wait = None, "the new plan takes over from the old one here"
            else:
                wait = self._words(delay, work) if delay else NO_REASON
            since = min(cause.before.time, start) if cause else self._first
            if time > start:
                reason = self._words(cause, work) if cause else "starts with the plan"
                yield Link(start, time, shown, reason if since == start else "follows the wait")
            if since < start:
                yield Link(since, start, shown, wait, is_wait=True)
            if cause is None or cause.before.activity is None:
                return
            work, time = cause.before.activity, since

    def _words(self, cause: Precedence | Push, waiting: precedence.Activity) -> str:
        source = cause.before if isinstance(cause, Precedence) else None
        work, words = source.activity if source else None, WORDS[cause.reason]
        if isinstance(cause, Push) and cause.reason is Reason.HOURS:
            is_paused = paused(self._plant, cause.subject, cause.start - 1, cause.start)
            words = "{subject} is paused" if is_paused else words
        if cause.reason is Reason.OPERATOR and cause.subject not in self._plant.operators:
            words = words.replace("who was", "who were")  # a whole pool
        if cause.reason is Reason.UNIT and isinstance(source, Event):
            event = "began" if source.is_start else "ended"
            event = event if source.done in (0, source.activity.length) else "was filled"
            if source.activity.step.unit != waiting.step.unit:
                holder = self._holder(source.activity.batch, waiting.step.unit)
                words = f"needs {{subject}}, which held {holder} {{stage}} {event}"
        return words.format(
            subject=cause.subject,
            order=self._names.order(cause.subject),
            batch=self._names.batch(work.batch) if work else "the stock",
            unit=work and work.step.unit,
            stage=work and work.step.stage,
            lag=duration(abs(cause.lag or 0)) if isinstance(cause, Precedence) else "",
        )

    def _holder(self, freeing: Batch, unit: str) -> str:
        is_own = any(step.unit == unit for step in freeing.steps)
        return "{batch} until its" if is_own else "stock until {batch}'s"
