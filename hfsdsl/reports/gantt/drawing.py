"""A chart laid out for the template. Across, places are shares of the width; down, pixels."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from hfsdsl.plant.clock_times import finish
from hfsdsl.reports.formatting.markup import shortened, text_width
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.labels import Label, Widths, fitted
from hfsdsl.reports.gantt.ticks import date_ticks, time_ticks
from hfsdsl.reports.gantt.tracks import Mark, Track, Tracks

ROW = 26
TWO_LINE_ROW = 28  # from this height on, a bar has room for its times too
GROUP_ROW = 20
LABEL_SIZE, SUBLABEL_SIZE, NAME_SIZE = 11, 9, 12
WIDEST_NAME = 170
NARROWEST_BREAK = 8
REMARK_ROOM = 44
RIGHT_MARGIN = 60  # the last date may run on into it


@dataclass(frozen=True)
class Bar:
    mark: Mark
    left: float
    width: float
    labels: list[Label]
    sublabels: list[Label]


@dataclass(frozen=True)
class Break:
    left: float
    width: float
    widths: Widths  # those at which it is more than a stripe


@dataclass(frozen=True)
class Row:
    track: Track
    name: str  # cut to fit
    top: int
    bars: list[Bar]


@dataclass(frozen=True)
class Drawing:
    widths: Widths  # those for which there are labels
    row_height: int
    height: int
    names_width: int
    headings: list[tuple[int, str]]
    rows: list[Row]
    dates: list[Label]
    times: list[Label]
    breaks: list[Break]
    folds: list[float]
    moments: list[tuple[str, float]]  # the finish, and where a replan takes over

    @property
    def axis_height(self) -> int:
        return 36 if self.dates else 22

    @property
    def products(self) -> list[str]:
        activities = (bar.mark.activity for row in self.rows for bar in row.bars)
        return sorted({activity.batch.product for activity in activities if activity})

    @property
    def kinds(self) -> set[str]:
        """Of all that is drawn, for the key."""
        marks = [bar.mark for row in self.rows for bar in row.bars]
        critical = any(mark.is_critical for mark in marks)
        others = {"break": self.breaks, "fold": self.folds, "critical": critical}
        return {*(mark.kind for mark in marks), *dict(self.moments), *filter(others.get, others)}


def names_width(tracks: Sequence[Track]) -> int:
    names = (
        text_width(track.name, NAME_SIZE) + REMARK_ROOM * bool(track.remark) for track in tracks
    )
    groups = (text_width(track.group, NAME_SIZE) for track in tracks)
    return round(min(max(60, *names, *groups) + 14, WIDEST_NAME + REMARK_ROOM))


def draw(
    source: Tracks, tracks: Sequence[Track], axis: Axis, widths: Widths, row_height: int = ROW
) -> Drawing:
    margin = names_width(tracks)
    headings, rows, top = [], [], 0
    for group, members in groupby(tracks, key=lambda track: track.group):
        if group:
            headings.append((top, shortened(group, NAME_SIZE, margin - 12)))
            top += GROUP_ROW
        for track in members:
            room = margin - 12 - REMARK_ROOM * bool(track.remark)
            bars = list(_bars(track, axis, widths, with_times=row_height >= TWO_LINE_ROW))
            rows.append(Row(track, shortened(track.name, NAME_SIZE, room), top, bars))
            top += row_height
    return Drawing(
        widths,
        row_height,
        top,
        margin,
        headings,
        rows,
        dates=list(date_ticks(axis, widths)),
        times=list(time_ticks(axis, widths)),
        breaks=list(_breaks(axis, widths)),
        folds=[segment.offset / axis.length for segment in axis.segments[1:]],
        moments=list(_moments(source, axis)),
    )


def _bars(track: Track, axis: Axis, widths: Widths, *, with_times: bool) -> Iterator[Bar]:
    for mark in track.marks:
        if axis.shows(mark.start, mark.end):
            left, width = axis.extent(mark.start, mark.end, mark.clocks)
            labels = list(fitted(mark.labels, left, width, LABEL_SIZE, widths))
            second = mark.sublabels if with_times and labels else ()
            yield Bar(
                mark, left, width, labels, [*fitted(second, left, width, SUBLABEL_SIZE, widths)]
            )


def _breaks(axis: Axis, widths: Widths) -> Iterator[Break]:
    """All or none at each width, by the longest."""
    longest = max((end - start for start, end in axis.breaks), default=1)
    shown = widths.within(NARROWEST_BREAK * axis.length / longest, widths.limit)
    for start, end in axis.breaks if shown else ():
        yield Break(axis.place(start), (end - start) / axis.length, shown)


def _moments(source: Tracks, axis: Axis) -> Iterator[tuple[str, float]]:
    end, began = finish(source.plan)
    if axis.start < end <= axis.end:
        yield "finish", axis.place(axis.calendar.end_clock(end, began))
    if source.now is not None and axis.start <= source.now < axis.end:
        yield "now", axis.place(axis.calendar.start_clock(source.now))
