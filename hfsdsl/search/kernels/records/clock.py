"""Between working time and the clock. The plant's calendar is hours on the clock."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.hours import Hours, passed, reached


@kernel
def start_clock(clock: Hours, time: int) -> int:
    """When something that starts at a working time does so: after a pause."""
    return reached(clock, time)


@kernel
def end_clock(clock: Hours, start: int, end: int) -> int:
    """When something ends: before a pause, unless it has no length."""
    is_later = int(end > start)
    return reached(clock, end - is_later) + is_later


@kernel
def working(clock: Hours, moment: int) -> int:
    """The working time that has passed at a clock time."""
    return passed(clock, moment)
