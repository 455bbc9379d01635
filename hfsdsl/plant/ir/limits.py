"""Moments, durations and windows, each with the clause that set it."""

from dataclasses import dataclass

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class Limit:
    """A moment or a duration, with the clause that set it."""

    seconds: int
    span: Span
    # The clock time of a deadline or closing time that falls in a pause, which `seconds` loses.
    pause_clock: int | None = None

    @staticmethod
    def closing_at(clock: int, calendar: Calendar, span: Span) -> "Limit":
        """A clock time by which something must be over."""
        return Limit(calendar.working(clock), span, clock if calendar.in_pause(clock) else None)

    @property
    def latest_start(self) -> int:
        """Work may end at the pause in which a limit falls, but what starts there is too late."""
        return self.seconds - (self.pause_clock is not None)

    def is_missed(self, start: int, end: int) -> bool:
        return end > self.seconds or start > self.latest_start


@dataclass(frozen=True)
class Window:
    """A stretch of time for `down`, `pause` or `off`. In a pause, its two times are equal."""

    start: int
    end: int
    span: Span
    pause_clock: int | None = None  # the clock time of `start`, if that falls in a pause

    @staticmethod
    def on_clock(start: int, end: int, calendar: Calendar, span: Span) -> "Window":
        closing = Limit.closing_at(start, calendar, span)
        return Window(closing.seconds, calendar.working(end), span, closing.pause_clock)

    @property
    def closing(self) -> Limit:
        """The limit for work that comes before the window."""
        return Limit(self.start, self.span, self.pause_clock)


@dataclass(frozen=True)
class WeeklyWindow:
    """A window that comes back each week, on closed days too."""

    weekdays: frozenset[int]  # on which it begins; Monday is 0
    start: int  # seconds from that day's midnight
    end: int  # at most a day later
    span: Span
