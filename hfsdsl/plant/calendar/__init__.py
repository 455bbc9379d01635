"""Time: the clock, the plant's working time, and the hours of each resource within it.

*Clock* time is real seconds since the plan's start. *Working* time counts only the seconds in
which some unit is in its hours, and is what plans are written in. Both are negative before the
start. Begin with `working_time.py`, which maps one to the other; `hours.py` tells when work that
starts at some time ends; `clock_set.py` and `shifts.py` are what both are made of.
"""

from hfsdsl.plant.calendar.clock_set import DAY, NEVER, WEEK, ClockSet, Period
from hfsdsl.plant.calendar.hours import Hours
from hfsdsl.plant.calendar.local_time import SECOND
from hfsdsl.plant.calendar.shifts import OWN_SHIFTS, Shift, WorkedShift, Works
from hfsdsl.plant.calendar.working_time import Calendar

__all__ = [
    "DAY",
    "NEVER",
    "OWN_SHIFTS",
    "SECOND",
    "WEEK",
    "Calendar",
    "ClockSet",
    "Hours",
    "Period",
    "Shift",
    "WorkedShift",
    "Works",
]
