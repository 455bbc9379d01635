"""Whether a plant's rules depend on the calendar, how that repeats, and where it does not."""

from collections.abc import Iterator
from datetime import timedelta

from hfsdsl.plant.calendar import DAY, Period
from hfsdsl.plant.ir import Feature, Plant

# With these, the place of a step in the week matters to any plant, or to one with pauses.
_BY_HOURS = {
    Feature.OWN_HOURS,
    Feature.WEEKLY_DOWNTIME,
    Feature.PERSONAL_HOURS,
    Feature.ROSTERS,
    Feature.WITHIN_SHIFT,
}
_BY_CLOCK = {
    Feature.LEAST_LAGS,
    Feature.MOST_LAGS,
    Feature.SHELF_LIFE,
    Feature.STORAGE_LIMITS,
    Feature.HOLDS_UNTIL_DRAWN,
}


def follows_calendar(plant: Plant) -> bool:
    """Whether it matters where in the week a step falls."""
    calendar, features = plant.calendar, plant.features
    if not calendar.all_shifts:
        features -= {Feature.WITHIN_SHIFT}
    return bool(features & _BY_HOURS or (calendar.has_pauses and features & _BY_CLOCK))


def period(plant: Plant) -> int:
    """The working time after which the calendar repeats."""
    calendar = plant.calendar
    weekdays = [shift.weekdays for shift in calendar.all_shifts]
    for unit in plant.units.values():
        weekdays += (window.weekdays for window in unit.weekly_down + unit.weekly_pauses)
    return calendar.week // 7 if all(len(days) == 7 for days in weekdays) else calendar.week


def interruptions(plant: Plant) -> Iterator[Period]:
    """Closed days and changes of the clocks. A plan has to get past those that are in its way."""
    calendar = plant.calendar
    if calendar.origin is None:
        return
    closed = (days for shift in calendar.all_shifts for days in shift.closed)
    changes = ((day - timedelta(1), day) for day in calendar.local.changes)
    for first, last in (*calendar.closed, *changes, *closed):
        start, end = calendar.local.clock_on(first), calendar.local.clock_on(last, DAY)
        yield calendar.working(start), calendar.working(end) + DAY


def last_exception(plant: Plant) -> int:
    """The end of all overtime, dated pauses and time off. A plan may need to wait for these."""
    calendar = plant.calendar
    overtime = (shift.dates[1] for shift in calendar.all_shifts if shift.dates)
    windows = (
        *(u.pauses for u in plant.units.values()),
        *(p.off for p in plant.operators.values()),
    )
    return max(
        [
            0,
            *(calendar.working(calendar.local.clock_on(day, 2 * DAY)) for day in overtime),
            *(window.end for own in windows for window in own),
        ]
    )
