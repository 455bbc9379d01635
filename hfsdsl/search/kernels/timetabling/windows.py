"""Keeping work out of a unit's forbidden windows, and within one of its shifts."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.clock import end_clock, start_clock, working
from hfsdsl.search.kernels.records.hours import Hours, first_closed, first_open, open_until
from hfsdsl.search.kernels.records.shop import NEVER, Unit

LONGEST_SHIFT = 26 * 3600  # a day, and a change of summer time


@kernel
def clear_until(clock: Hours, unit: Unit, start: int, freed: int) -> int:
    """`start`, unless the unit is down before a clock time; then when it may be up again."""
    begins = start_clock(clock, start)
    down = first_open(unit.down, begins if freed > begins else max(begins - 1, 0))
    if down >= freed or (freed <= begins and first_open(unit.down, begins) > begins):
        return start
    return working(clock, open_until(unit.down, max(down, begins)))


@kernel
def clear_of_downtime(clock: Hours, unit: Unit, start: int, end: int) -> int:
    if unit.windows == 0:
        return start
    return clear_until(clock, unit, start, end_clock(clock, start, end))


@kernel
def within_one_shift(clock: Hours, shifts: list[Hours], start: int, end: int) -> int:
    """`start` if one shift covers the work, and else the time at which the next shift begins."""
    begins, ends = start_clock(clock, start), end_clock(clock, start, end)
    later = NEVER
    for shift in shifts:
        over = first_closed(shift, begins, begins + LONGEST_SHIFT)
        if over > begins and over >= ends:
            return start
        later = min(later, first_open(shift, over))
    return working(clock, later) if later < NEVER else NEVER
