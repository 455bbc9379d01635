"""Hours: the part of time in which something is open, and how much of it has passed.

A table is a few seasons, in each of which one week is like the next. So a far date costs no more
than a near one.
"""

from dataclasses import dataclass

from hfsdsl.plant.calendar import NEVER
from hfsdsl.search.kernels import kernel


@dataclass(slots=True, eq=False)
class Season:
    """A week of open periods, which repeats until the season ends."""

    ends: int
    week: int  # its length
    starts: list[int]  # of the periods, from the week's start
    passed: list[int]  # open seconds before each period; one more gives those of the week


@dataclass(slots=True, eq=False)
class Hours:
    """Open periods from time 0 on. An answer of NEVER means that they have run out."""

    is_whole: bool  # always open, and without seasons
    seasons: list[Season]
    begins: list[int]  # of each season
    passed_before: list[int]

    # The period last looked up, which is most often the next one wanted.
    since: int = 0  # it is the first to close after any time from this one on
    opens: int = 0
    closes: int = 0  # the next period may follow without a gap
    passed: int = 0


@kernel
def last_at_most(values: list[int], value: int) -> int:
    """The index of the last of some rising values that is at most `value`, or else 0."""
    low, high = 0, len(values)
    while high - low > 1:
        middle = (low + high) >> 1
        if values[middle] <= value:
            low = middle
        else:
            high = middle
    return low


@kernel
def look_up_second(hours: Hours, count: int) -> None:
    """Finds the period with the second that follows so many."""
    index = last_at_most(hours.passed_before, count)
    season, before = hours.seasons[index], hours.passed_before[index]
    in_a_week = season.passed[len(season.starts)]
    if in_a_week == 0 or (count - before) // in_a_week >= NEVER // season.week:
        hours.since = hours.opens = hours.closes = NEVER
        hours.passed = count
        return
    weeks = (count - before) // in_a_week
    period = last_at_most(season.passed, count - before - weeks * in_a_week)
    length = season.passed[period + 1] - season.passed[period]
    hours.since = hours.opens = hours.begins[index] + weeks * season.week + season.starts[period]
    hours.closes = min(hours.opens + length, season.ends)
    hours.passed = before + weeks * in_a_week + season.passed[period]


@kernel
def look_up(hours: Hours, time: int) -> None:
    """Finds the first period that closes after a time."""
    index = last_at_most(hours.begins, time)
    season, count = hours.seasons[index], hours.passed_before[index]
    if len(season.starts):
        elapsed = max(time - hours.begins[index], 0)
        weeks = elapsed // season.week
        second = elapsed - weeks * season.week
        period = last_at_most(season.starts, second)
        begun = season.passed[period] + max(second - season.starts[period], 0)
        count += weeks * season.passed[len(season.starts)] + min(begun, season.passed[period + 1])
    look_up_second(hours, count)
    hours.since = min(hours.since, time)


@kernel
def first_open(hours: Hours, time: int) -> int:
    if hours.is_whole:
        return time
    if time < hours.since or time >= hours.closes:
        look_up(hours, time)
    return max(time, hours.opens)


@kernel
def open_until(hours: Hours, time: int) -> int:
    """When the hours may close, after a time at which they are open."""
    first_open(hours, time)
    return NEVER if hours.is_whole else hours.closes


@kernel
def first_closed(hours: Hours, time: int, limit: int) -> int:
    """The first time from this one on at which they are closed, if that is before a limit."""
    while time < limit and first_open(hours, time) == time:
        time = open_until(hours, time)
    return min(time, limit)


@kernel
def passed(hours: Hours, time: int) -> int:
    """The open seconds before a time."""
    if hours.is_whole:
        return time
    opened = first_open(hours, time)
    return hours.passed + opened - hours.opens


@kernel
def reached(hours: Hours, count: int) -> int:
    """The time of the second that follows so many."""
    if hours.is_whole:
        return count
    count = max(count, 0)
    if count < hours.passed or count - hours.passed >= hours.closes - hours.opens:
        look_up_second(hours, count)
    return hours.opens + count - hours.passed


@kernel
def end_of(hours: Hours, start: int, length: int) -> int:
    """When work that starts at some time, and needs so many seconds, ends."""
    if hours.is_whole or length == 0:
        return start + length
    return reached(hours, passed(hours, start) + length - 1) + 1


@kernel
def start_to_end_by(hours: Hours, end: int, length: int) -> int:
    """The time after which less than so many open seconds are left before `end`."""
    return reached(hours, passed(hours, end) - length)


@kernel
def start_to_end_from(hours: Hours, end: int, length: int) -> int:
    """The earliest start for work that may not end before some time."""
    if length == 0:
        return end
    count = passed(hours, end - 1) - length
    return reached(hours, count) + 1 if count >= 0 else 0
