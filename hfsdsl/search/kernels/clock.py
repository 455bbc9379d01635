"""The calendar as a table of working periods, whose last week repeats without end."""

from dataclasses import dataclass

from hfsdsl.search.kernels import kernel

CLOCK_WEEK = 7 * 86_400


@dataclass(slots=True, eq=False)
class Clock:
    """Has no periods where the plant never stops, or where no rule looks at the calendar."""

    starts: list[int]  # of each period, in working time; one more closes the table
    clocks: list[int]  # the same moments in clock time
    shift_ends: list[int]  # when each period's shift ends
    shifts: list[int]  # which shift that is
    week: int  # working seconds
    longest_shift: int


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
def weeks_beyond(values: list[int], value: int, week: int) -> int:
    end = values[len(values) - 1]
    return 0 if value < end else (value - end) // week + 1


@kernel
def start_clock(clock: Clock, time: int) -> int:
    if len(clock.starts) == 0:
        return time
    weeks = weeks_beyond(clock.starts, time, clock.week)
    within = time - weeks * clock.week
    period = last_at_most(clock.starts, within)
    return clock.clocks[period] + within - clock.starts[period] + weeks * CLOCK_WEEK


@kernel
def end_clock(clock: Clock, start: int, end: int) -> int:
    is_later = int(end > start)
    return start_clock(clock, end - is_later) + is_later


@kernel
def end_mark(start: int, end: int) -> int:
    """Twice `end`, less one if it comes before a pause there. Marks sort as clock times do."""
    return 2 * end - int(end > start)


@kernel
def working(clock: Clock, moment: int) -> int:
    """The working time that has passed at a clock time."""
    if len(clock.starts) == 0:
        return moment
    weeks = weeks_beyond(clock.clocks, moment, CLOCK_WEEK)
    within = moment - weeks * CLOCK_WEEK
    period = last_at_most(clock.clocks, within)
    time = clock.starts[period] + max(within - clock.clocks[period], 0)
    return min(time, clock.starts[period + 1]) + weeks * clock.week


@kernel
def shift_at(clock: Clock, time: int) -> tuple[int, int]:
    """The shift that works the second after `time`, and when it ends."""
    skipped = weeks_beyond(clock.starts, time, clock.week) * clock.week
    period = last_at_most(clock.starts, time - skipped)
    return clock.shifts[period], clock.shift_ends[period] + skipped
