"""Activities, the events in them, and the precedences that keep one event behind another."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple

from hfsdsl.plant.calendar import Calendar, Hours
from hfsdsl.plant.ir import Crew
from hfsdsl.plant.schedule import Batch, Setup, Step


class Reason(Enum):
    """Why an activity cannot start sooner."""

    UNIT = auto()
    SETUP = auto()
    OPERATOR = auto()
    TOOLS = auto()
    EARLIER_STEP = auto()
    OVERLAP = auto()
    LEAST_LAG = auto()
    MOST_LAG = auto()
    STOCK = auto()
    SHELF_LIFE = auto()
    ROOM = auto()
    PREDECESSOR = auto()
    PIN = auto()
    RELEASE_DATE = auto()
    UNIT_OPENS = auto()
    UNIT_CLOSES = auto()
    ARRIVAL = auto()
    HOURS = auto()
    DOWNTIME = auto()
    SHIFT = auto()
    ABSENCE = auto()


@dataclass(eq=False)
class Activity:
    """A step or a setup, and its start as far as that is worked out."""

    batch: Batch
    step: Step
    drafted: Step | Setup
    length: int
    opens: Hours
    runs: Hours
    start: int = 0
    is_fixed: bool = False  # it began before the replan
    places: "list[Place]" = field(default_factory=list)
    releases: "list[Event]" = field(default_factory=list)  # its unit is taken up until all of these
    waits_for: "list[Precedence]" = field(default_factory=list)
    holds_up: "list[Precedence]" = field(default_factory=list)
    setup: "Activity | Setup | None" = None

    @property
    def is_setup(self) -> bool:
        return isinstance(self.drafted, Setup)

    @property
    def begins(self) -> "Event":
        return Event(self, 0, True)

    @property
    def ends(self) -> "Event":
        return self.after(self.length)

    @property
    def release(self) -> int:
        return max(event.time for event in self.releases)

    def after(self, seconds: int) -> "Event":
        """The end of its first so many seconds."""
        return Event(self, seconds, not seconds)

    def before_last(self, seconds: int) -> "Event":
        """The start of its last so many seconds."""
        return Event(self, self.length - seconds, True) if seconds else self.ends


class Event(NamedTuple):
    """The moment at which an activity has advanced for so many seconds.

    Where it stands still just then, a start lies after the standstill, and an end before it.
    """

    activity: Activity
    done: int
    is_start: bool

    @property
    def time(self) -> int:
        activity = self.activity
        if activity.is_fixed and self.done == activity.length:
            return activity.drafted.end
        if activity.runs.is_whole or not self.done:
            return activity.start + self.done
        return activity.runs.end_of(activity.start, self.done + self.is_start) - self.is_start

    def clock(self, calendar: Calendar) -> int:
        activity = self.activity
        if activity.is_fixed and self.done == activity.length:
            return activity.step.end_clock(calendar)
        return calendar.start_clock(self.time - (not self.is_start)) + (not self.is_start)

    def start_from(self, time: int) -> int:
        """The activity's earliest start that puts this at or after a time."""
        runs, extra = self.activity.runs, self.is_start
        if runs.is_whole:
            return time - self.done
        return runs.start_to_end_from(time + extra, self.done + extra)

    def start_by(self, time: int) -> int:
        """The activity's latest start that puts this at or before a time."""
        runs, extra = self.activity.runs, self.is_start
        if runs.is_whole:
            return time - self.done
        return runs.start_to_end_by(time + extra, self.done + extra)


class Moment(NamedTuple):
    """A time that does not move, such as a delivery or a closing time."""

    time: int
    on_clock: int

    @property
    def activity(self) -> None:
        return None

    def clock(self, calendar: Calendar) -> int:
        return self.on_clock


class Place(NamedTuple):
    """One place in a crew."""

    operator: str
    line: int
    crew: Crew
    begins: Event
    ends: Event


class Precedence(NamedTuple):
    """One event comes at or after another. A `lag` is on the clock, and may be negative."""

    before: Event | Moment
    after: Event | Moment
    reason: Reason
    subject: str = ""
    lag: int | None = None

    def earliest_start(self, calendar: Calendar) -> int:
        """For the activity of the later event."""
        assert isinstance(self.after, Event)
        if self.lag is None:
            return self.after.start_from(self.before.time)
        is_end = not self.after.is_start
        clock = self.before.clock(calendar) + self.lag
        return self.after.start_from(calendar.working(clock - is_end) + is_end)

    def latest_start(self, calendar: Calendar) -> int:
        """For the activity of the earlier event."""
        assert isinstance(self.before, Event)
        if self.lag is None:
            return self.before.start_by(self.after.time)
        is_start = self.before.is_start
        clock = self.after.clock(calendar) - self.lag
        return self.before.start_by(calendar.working(clock + is_start) - is_start)


def add_precedence(
    before: Event | Moment,
    after: Event | Moment,
    reason: Reason,
    subject: str = "",
    lag: int | None = None,
) -> None:
    """Adds a precedence to the activities at both its ends."""
    precedence = Precedence(before, after, reason, subject, lag)
    if before.activity:
        before.activity.holds_up.append(precedence)
    if after.activity:
        after.activity.waits_for.append(precedence)
