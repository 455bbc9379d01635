"""The printed chart: a sheet for each working day on which something happens."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time
from itertools import islice
from math import ceil

from hfsdsl.plant.calendar import DAY, Calendar
from hfsdsl.reports.analysis.facts import activities, working_day
from hfsdsl.reports.formatting.clock import day_name, in_minutes
from hfsdsl.reports.gantt.axis import Axis, Stretch, busy_stretches, plan_axis
from hfsdsl.reports.gantt.drawing import (
    GROUP_ROW,
    RIGHT_MARGIN,
    TWO_LINE_ROW,
    Drawing,
    draw,
    names_width,
)
from hfsdsl.reports.gantt.labels import Widths
from hfsdsl.reports.gantt.tracks import Track, Tracks

# In pixels: what A4 and Letter both leave for the tracks, in landscape.
SHEET_WIDTH, TRACKS_HEIGHT = 1040, 600
MOST_TRACKS = 20
TALLEST_ROW = 40
MOST_DAYS = 120  # a longer plan is printed on one sheet


@dataclass(frozen=True)
class Sheet:
    title: str
    drawing: Drawing


def day_sheets(source: Tracks, tracks: Sequence[Track]) -> Iterator[Sheet]:
    """A plant with too many tracks for one sheet gets several for each day."""
    tracks = [replace(track, remark="") for track in tracks]  # the shares are of the whole plan
    count = ceil(len(tracks) / MOST_TRACKS)
    size = ceil(len(tracks) / count)
    for title, axis in _day_axes(source):
        for index in range(count):
            part = tracks[index * size : (index + 1) * size]
            room = TRACKS_HEIGHT - GROUP_ROW * len({track.group for track in part})
            height = max(min(room // len(part), TALLEST_ROW), TWO_LINE_ROW)
            widths = Widths.just(SHEET_WIDTH - names_width(part) - RIGHT_MARGIN)
            suffix = f" ({index + 1} of {count})" if count > 1 else ""
            yield Sheet(title + suffix, draw(source, part, axis, widths, height))


def _day_axes(source: Tracks) -> list[tuple[str, Axis]]:
    calendar, stretches = source.plant.calendar, busy_stretches(source.plan)
    spans = [(activity.work.start, activity.release) for activity in activities(source.plan)]
    days = list(islice(_days(calendar, stretches), MOST_DAYS + 1))
    if len(days) > MOST_DAYS or not days:
        return [("The whole plan", plan_axis(calendar, source.plan))]
    if len(days) == 1 and not calendar.shifts:
        days = [(stretches[0][0], stretches[-1][1])]
    return [
        (_title(calendar, start, end), Axis(calendar, [(start, end)]))
        for start, end in days
        if any(first < end and start < last for first, last in spans)
    ]


def _days(calendar: Calendar, stretches: list[Stretch]) -> Iterator[Stretch]:
    reached = stretches[0][0]
    for start, end in stretches:
        reached = max(reached, start)
        while reached < end:
            day = _day_around(calendar, reached)
            reached = day[1]
            yield day


def _day_around(calendar: Calendar, moment: int) -> Stretch:
    today = working_day(calendar, moment)
    if calendar.shifts:
        near = calendar.worked_shifts(moment - DAY, moment + DAY)
        worked_shifts = [worked for worked in near if working_day(calendar, worked.start) == today]
        return worked_shifts[0].start, worked_shifts[-1].end
    start = calendar.working_at(datetime.combine(today, time())) if today else moment // DAY * DAY
    return start, start + DAY


def _title(calendar: Calendar, start: int, end: int) -> str:
    if day := working_day(calendar, start):
        return day_name(day, year=True)
    return f"Minutes {in_minutes(start)} to {in_minutes(end)}"
