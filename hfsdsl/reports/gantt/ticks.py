"""The times and dates along an axis, as many as each width of the chart has room for."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from math import inf

from hfsdsl.plant.calendar import DAY, SECOND
from hfsdsl.reports.formatting.clock import (
    day_name,
    in_minutes,
    second_of_day,
    tick_steps,
    time_of_day,
)
from hfsdsl.reports.formatting.markup import text_width
from hfsdsl.reports.formatting.text import round_numbers
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.labels import PADDING, Label, Widths, fitted

SIZE = 11
PIXELS_FOR_A_DATE = 48


def time_ticks(axis: Axis, widths: Widths) -> Iterator[Label]:
    origin = axis.calendar.origin
    widest = text_width("00:00" if origin else in_minutes(axis.end), SIZE) + PADDING
    limit = inf
    for step in tick_steps(origin is not None):
        least = (widest + 16) * axis.length / step
        if shown := widths.within(least, limit):
            yield from _every(step, axis, shown)
        if least <= widths.least:
            return
        limit = least


def date_ticks(axis: Axis, widths: Widths) -> Iterator[Label]:
    """Each day where it begins or, where days are narrow, every so many."""
    origin = axis.calendar.origin
    if origin is None:
        return
    limit = inf
    for stride in round_numbers():
        if stride * DAY * widths.limit < PIXELS_FOR_A_DATE * axis.length:
            continue  # spares listing the days of a plan that takes years
        days = _days(axis, origin, stride)
        least = PIXELS_FOR_A_DATE * (len(days) - 1)
        for (place, moment), (end, _) in pairwise([*days, (inf, origin)]):
            name = day_name(moment, year=moment.year != origin.year)
            texts = (name, day_name(moment).partition(" ")[2], str(moment.day))
            yield from fitted(texts, place, end - place, SIZE, widths.within(least, limit))
        if least <= widths.least:
            return
        limit = min(limit, least)


def _every(step: int, axis: Axis, widths: Widths) -> Iterator[Label]:
    origin = axis.calendar.origin
    for segment in axis.segments:
        first = segment.start + -(segment.start + second_of_day(origin)) % step
        for clock in range(first, segment.end, step):
            text = time_of_day(origin + clock * SECOND) if origin else in_minutes(clock)
            room = inf if segment is axis.segments[-1] else (segment.end - clock) / axis.length
            yield from fitted([text], axis.place(clock), room, SIZE, widths)


def _days(axis: Axis, origin: datetime, stride: int) -> list[tuple[float, datetime]]:
    """The places at which the date changes, or work resumes after a night."""
    starts: list[int] = []
    for segment in axis.segments:
        midnight = segment.start + DAY - (segment.start + second_of_day(origin)) % DAY
        starts += [segment.start, *range(midnight, segment.end, DAY * stride)]
    found: list[tuple[float, datetime]] = []
    for clock in starts:
        moment = origin + clock * SECOND
        if not found or (moment.date() - found[-1][1].date()).days >= stride:
            found.append((axis.place(clock), moment))
    return found
