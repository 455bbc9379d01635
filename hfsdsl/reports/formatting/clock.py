"""Working times as people read them: by the clock where a date is known, else in minutes."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime

from hfsdsl.plant import clock_times
from hfsdsl.plant.calendar import DAY, Calendar
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.schedule import Plan
from hfsdsl.plant.wording import counted
from hfsdsl.reports.formatting.text import duration, number, round_numbers

# Not strftime, whose names follow the locale while the rest of a report is in English.
WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


def days_and_hours(seconds: int) -> str:
    """For clock time, such as `25 days 13 h`."""
    days, rest = divmod(seconds - seconds % MINUTE * (seconds >= DAY), DAY)  # as clocks show it
    parts = [counted(days, "day")] * (days > 0) + [duration(rest)] * (rest > 0 or not days)
    return " ".join(parts)


def day_name(day: date, *, year: bool = False) -> str:
    name = f"{WEEKDAYS[day.weekday()]} {day.day} {MONTHS[day.month - 1]}"
    return f"{name} {day.year}" if year else name


def time_of_day(moment: datetime) -> str:
    return f"{moment.hour:02}:{moment.minute:02}"


def hour_name(second: int) -> str:
    """For seconds from a midnight. The next midnight is 24:00."""
    hours, minutes = divmod((second if second == DAY else second % DAY) // MINUTE, 60)
    return f"{hours:02}:{minutes:02}"


def weekday_names(days: frozenset[int], all_seven: str) -> str:
    return all_seven if len(days) == 7 else " ".join(WEEKDAYS[day] for day in sorted(days))


def second_of_day(moment: datetime | None) -> int:
    return moment.hour * 3600 + moment.minute * MINUTE + moment.second if moment else 0


def tick_steps(is_dated: bool) -> Iterator[int]:
    """Round lengths of time in seconds, the shortest first. On a clock, each divides a day."""
    on_a_clock = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)
    return (MINUTE * minutes for minutes in (on_a_clock if is_dated else round_numbers()))


def in_minutes(time: int) -> str:
    return number(time / MINUTE, 2)


@dataclass(frozen=True)
class Clock:
    """Puts the times of one plant into words."""

    calendar: Calendar

    @property
    def is_dated(self) -> bool:
        return self.calendar.origin is not None

    def at(self, clock: int, *, year: bool = False) -> str:
        """A clock time. The other methods take working times, unless they say otherwise."""
        moment = self.calendar.moment(clock)
        if moment is None:
            return f"{in_minutes(clock)} min"
        return f"{self._day(moment, year)} {time_of_day(moment)}"

    def by(self, clock: int) -> str:
        """A clock time by which something is due. Midnight belongs to the day that it ends."""
        moment, before = self.calendar.moment(clock), self.calendar.moment(clock - 1)
        if moment and before and before.date() < moment.date():
            return f"{self._day(before)} 24:00"
        return self.at(clock)

    def start(self, time: int) -> str:
        return self.at(self.calendar.start_clock(time))

    def end(self, time: int, began: int = 0, *, year: bool = False) -> str:
        return self.at(self.calendar.end_clock(time, began), year=year)

    def finish(self, plan: Plan, *, year: bool = False) -> str:
        """When the last of some batches ends."""
        return self.at(clock_times.finish_clock(self.calendar, plan), year=year)

    def since(self, first: int, clock: int) -> str:
        """A clock time without its day. `+1` marks the day after that of the clock time `first`."""
        begins, moment = self.calendar.moment(first), self.calendar.moment(clock)
        if begins is None or moment is None:
            return in_minutes(clock)
        days = (moment.date() - begins.date()).days
        return time_of_day(moment) + (f"+{days}" if days else "")

    def within(self, first: int, start: int, end: int) -> str:
        """Two clock times in work that begins at the clock time `first`."""
        return f"{self.since(first, start)}–{self.since(first, end)}"

    def day(self, time: int) -> str:
        """The day on which something starts; empty where no date is known."""
        return self.day_at(self.calendar.start_clock(time))

    def day_at(self, clock: int) -> str:
        moment = self.calendar.moment(clock)
        return self._day(moment) if moment else ""

    def stretch(self, start: int, end: int) -> str:
        return self.between(self.calendar.start_clock(start), self.calendar.end_clock(end, start))

    def between(self, start: int, end: int) -> str:
        """From one clock time to another."""
        first, last = self.calendar.moment(start), self.calendar.moment(end)
        if first is None or last is None:
            return f"{in_minutes(start)} to {in_minutes(end)} min"
        until = time_of_day(last) if last.date() == first.date() else self.at(end)
        return f"{self.at(start)} to {until}"

    def _day(self, moment: datetime, year: bool = False) -> str:
        assert self.calendar.origin is not None
        return day_name(moment, year=year or moment.year != self.calendar.origin.year)
