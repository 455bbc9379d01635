"""The times and dates along an axis, as many as each width of the chart has room for."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from math import inf

from hfsdsl.plant.calendar import DAY
from hfsdsl.reports.formatting.clock import day_name, in_minutes, second_of_day, tick_steps
from hfsdsl.reports.formatting.markup import text_width
from hfsdsl.reports.formatting.text import round_numbers
from hfsdsl.reports.gantt.axis import Axis, Segment
from hfsdsl.reports.gantt.layout.labels import PADDING, Label, Widths, fitted

SIZE, BOLD_SIZE = 11, 12.5  # a bold date is as wide as a larger one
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
        days = _days(axis, stride)
        least = PIXELS_FOR_A_DATE * (len(days) - 1)
        for (place, moment), (end, _) in pairwise([*days, (inf, origin)]):
            name = day_name(moment, year=moment.year != origin.year)
            texts = [name, name.partition(" ")[2], " ".join(name.split()[1:3]), str(moment.day)]
            texts = texts[stride > 1 :]  # some with a weekday and some without would look ragged
            yield from fitted(texts, place, end - place, BOLD_SIZE, widths.within(least, limit))
        if least <= widths.least:
            return
        limit = min(limit, least)


def midnight_before(axis: Axis, piece: Segment) -> int:
    """The clock time from which the times of day in a piece of the axis count."""
    moment = axis.calendar.moment(piece.start)
    return piece.start - second_of_day(moment) if moment else 0


def _every(step: int, axis: Axis, widths: Widths) -> Iterator[Label]:
    for piece in axis.pieces:
        midnight = midnight_before(axis, piece)
        for clock in range(piece.start + (midnight - piece.start) % step, piece.end, step):
            hours, minutes = divmod((clock - midnight) % DAY // 60, 60)
            text = f"{hours:02}:{minutes:02}" if axis.calendar.origin else in_minutes(clock)
            room = inf if piece is axis.pieces[-1] else (piece.end - clock) / axis.length
            yield from fitted([text], axis.place(clock), room, SIZE, widths)


def _days(axis: Axis, stride: int) -> list[tuple[float, datetime]]:
    """The places at which the date changes, or work resumes after a night."""
    starts: list[int] = []
    for piece in axis.pieces:
        starts += [piece.start, *range(midnight_before(axis, piece) + DAY, piece.end, DAY * stride)]
    found: list[tuple[float, datetime]] = []
    for clock in starts:
        moment = axis.calendar.local.moment(clock)
        if not found or (moment.date() - found[-1][1].date()).days >= stride:
            found.append((axis.place(clock), moment))
    return found
