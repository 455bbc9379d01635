"""Times as cells: dates where the plant has one, and else minutes."""

from datetime import datetime

from hfsdsl.plant.calendar import Calendar
from hfsdsl.reports.schedule_json.document import minutes


def at(calendar: Calendar, clock: int) -> datetime | float:
    return calendar.moment(clock) or minutes(clock)


def titles(calendar: Calendar, *names: str) -> tuple[str, ...]:
    return names if calendar.origin else tuple(f"{name} (min)" for name in names)
