"""A chart laid out for the template. Across, places are shares of the width; down, pixels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

from hfsdsl.reports.formatting.markup import shortened, text_width
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.labels import Label, Widths, fitted
from hfsdsl.reports.gantt.marks import Mark, Track
from hfsdsl.reports.gantt.ticks import date_ticks, time_ticks
from hfsdsl.reports.gantt.tracks import Tracks

ROW, GROUP_ROW = 26, 20
ROW_HEIGHTS = {"orders": 20, "stock": 40}
LABEL_SIZE, NAME_SIZE = 11, 12
WIDEST_NAME = 170
REMARK_ROOM = 44
RIGHT_MARGIN = 60  # the last date may run on into it

# Pixels between a mark and the edges of its row.
INSET = 2.5
INSETS = {"closed": 0, "down": 1, "pause": 1, "away": 1, "holding": 9, "level": 4, "room": 4}
# The parts that are strips along a bar's top edge or, if negative, its bottom edge.
STRIPS = {"overdue": 3, "overlap": 3, "duty": -4}
LOWEST_LABELLED = 10


class Box(NamedTuple):
    """A rectangle on the chart."""

    kind: str
    left: float
    width: float
    top: float
    height: float


class Bar(NamedTuple):
    """A mark as it is drawn: its outline, its parts and its labels."""

    mark: Mark
    box: Box
    parts: list[Box]
    labels: list[Label]


@dataclass(frozen=True)
class Row:
    """A track as it is drawn, with its place on the chart and its bars."""

    track: Track
    name: str  # cut to fit
    top: int
    height: int
    bars: list[Bar]


@dataclass(frozen=True)
class Drawing:
    """Tracks along an axis, for a range of widths."""

    widths: Widths  # those for which there are labels
    height: int
    names_width: int
    headings: list[tuple[int, str]]
    rows: list[Row]
    dates: list[Label]
    times: list[Label]
    moments: list[tuple[str, float]]  # lines through all rows, each with its kind

    @property
    def axis_height(self) -> int:
        return 36 if self.dates else 22

    @cached_property
    def kinds(self) -> set[str]:
        """Of all that is drawn, for the key."""
        kinds = {kind for kind, _ in self.moments}
        for bar in (bar for row in self.rows for bar in row.bars):
            kinds.update((bar.mark.kind, *bar.mark.traits, *(part.kind for part in bar.parts)))
        return kinds


def names_width(tracks: Sequence[Track]) -> int:
    names = (text_width(track.name, NAME_SIZE) + _remark_room(track) for track in tracks)
    groups = (text_width(track.group, NAME_SIZE) for track in tracks)
    scales = (text_width(track.remark, 10) for track in tracks)
    return round(min(max(60, *names, *groups, *scales) + 14, WIDEST_NAME + REMARK_ROOM))


def draw(source: Tracks, tracks: Sequence[Track], widths: Widths) -> Drawing:
    margin, axis = names_width(tracks), source.axis
    headings, rows, top = [], [], 0
    for group, members in groupby(tracks, key=lambda track: track.group):
        if group:
            headings.append((top, shortened(group, NAME_SIZE, margin - 12)))
            top += GROUP_ROW
        for track in members:
            name = shortened(track.name, NAME_SIZE, margin - 12 - _remark_room(track))
            height = ROW_HEIGHTS.get(track.kind, ROW)
            bars = [_bar(mark, axis, widths, top, height) for mark in track.marks]
            rows.append(Row(track, name, top, height, bars))
            top += height
    folds = [("fold", segment.offset / axis.length) for segment in axis.segments[1:]]
    moments = [*folds, *((kind, axis.place(clock)) for kind, clock in source.moments)]
    dates, times = list(date_ticks(axis, widths)), list(time_ticks(axis, widths))
    return Drawing(widths, top, margin, headings, rows, dates, times, moments)


def _remark_room(track: Track) -> int:
    """The scale of a stock stands under its name."""
    return REMARK_ROOM if track.remark and track.kind != "stock" else 0


def _bar(mark: Mark, axis: Axis, widths: Widths, row_top: int, row_height: int) -> Bar:
    left, width = axis.extent(mark.start, mark.end)
    inset, (upper, lower) = INSETS.get(mark.kind, INSET), mark.band
    room = row_height - 2 * inset
    top, height = row_top + inset + upper * room, max((lower - upper) * room, 1)
    box = Box(mark.kind, left, max(width, 0.5 / widths.limit), top, height)
    # The label of a due date makes way for its marker.
    size = LABEL_SIZE + (mark.kind == "due")
    texts = mark.labels if height >= LOWEST_LABELLED else ()
    labels = list(fitted(texts, left, width, size, widths)) if texts else []
    return Bar(mark, box, list(_parts(mark, box, axis)) if mark.parts else [], labels)


def _parts(mark: Mark, box: Box, axis: Axis) -> Iterator[Box]:
    for kind, start, end in mark.parts:
        left, width = axis.extent(start, end)
        strip = STRIPS.get(kind, box.height)
        top = box.top if strip > 0 else box.top + box.height + strip
        if width:
            yield Box(kind, left, width, top, abs(strip))
