"""A chart laid out for the template. Across, places are shares of the width; down, pixels."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from markupsafe import Markup

from hfsdsl.reports.formatting.markup import shortened, text_width
from hfsdsl.reports.gantt.layout.bars import Bars
from hfsdsl.reports.gantt.layout.labels import Label, Widths
from hfsdsl.reports.gantt.layout.ticks import date_ticks, time_ticks
from hfsdsl.reports.gantt.marks import Track
from hfsdsl.reports.gantt.tracks import Tracks

ROW, GROUP_ROW = 26, 20
ROW_HEIGHTS = {"orders": 20, "stock": 40}
NAME_SIZE = 12
WIDEST_NAME = 170
REMARK_ROOM = 44
RIGHT_MARGIN = 60  # the last date may run on into it


@dataclass(frozen=True)
class Row:
    """A track in its place."""

    track: Track
    name: str  # cut to fit
    top: int
    height: int
    bars: Markup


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
        marks = {id(mark): mark for row in self.rows for mark in row.track.marks}
        for mark in marks.values():
            kinds.update((mark.kind, *mark.traits), (kind for kind, _, _ in mark.parts))
        return kinds


def names_width(tracks: Sequence[Track]) -> int:
    names = (text_width(track.name, NAME_SIZE) + _remark_room(track) for track in tracks)
    groups = (text_width(track.group, NAME_SIZE) for track in tracks)
    scales = (text_width(track.remark, 10) for track in tracks)
    return round(min(max(60, *names, *groups, *scales) + 14, WIDEST_NAME + REMARK_ROOM))


def draw(
    source: Tracks, views: Iterable[Sequence[Track]], widths: Widths, first_width: int
) -> Iterator[Drawing]:
    """A drawing of each list of tracks, all along the same axis."""
    axis, bars = source.axis, Bars(source, widths, first_width)
    folds = [("fold", segment.offset / axis.length) for segment in axis.segments[1:]]
    moments = [*folds, *((kind, axis.place(clock)) for kind, clock in source.moments)]
    dates, times = list(date_ticks(axis, widths)), list(time_ticks(axis, widths))
    for tracks in views:
        margin = names_width(tracks)
        headings, rows = _rows(tracks, margin, bars)
        height = rows[-1].top + rows[-1].height
        yield Drawing(widths, height, margin, headings, rows, dates, times, moments)


def _rows(
    tracks: Sequence[Track], margin: int, bars: Bars
) -> tuple[list[tuple[int, str]], list[Row]]:
    headings, rows, top = [], [], 0
    for group, members in groupby(tracks, key=lambda track: track.group):
        if group:
            headings.append((top, shortened(group, NAME_SIZE, margin - 12)))
            top += GROUP_ROW
        for track in members:
            name = shortened(track.name, NAME_SIZE, margin - 12 - _remark_room(track))
            height = ROW_HEIGHTS.get(track.kind, ROW)
            rows.append(Row(track, name, top, height, bars.row(track.marks, top, height)))
            top += height
    return headings, rows


def _remark_room(track: Track) -> int:
    """The scale of a stock stands under its name."""
    return REMARK_ROOM if track.remark and track.kind != "stock" else 0
