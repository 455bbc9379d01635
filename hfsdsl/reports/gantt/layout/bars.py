"""Writes marks as SVG. A long plan has too many of them to go through a template one by one."""

from functools import cache

from markupsafe import Markup

from hfsdsl.reports.formatting.markup import escaped
from hfsdsl.reports.gantt.layout.labels import Widths, fitted
from hfsdsl.reports.gantt.marks import Mark
from hfsdsl.reports.gantt.tracks import Tracks

LABEL_SIZE = 11
LOWEST_LABELLED, NARROWEST_LABELLED = 10, 10  # pixels

# Pixels between a mark and the edges of its row.
INSET = 2.5
INSETS = {"closed": 0, "down": 1, "pause": 1, "away": 1, "holding": 9, "level": 4, "room": 4}
# The parts that are strips along a bar's top edge or, if negative, its bottom edge.
STRIPS = {"overdue": 3, "overlap": 3, "duty": -4}
GREY = "#8e9ba7"  # for what is bought, and so has no colour


class Bars:
    """Across, all is in per cent, so one drawing serves every zoom.

    Labels for other widths than the first wait in the class "off". A chart with only one width is
    a still, and has titles where a page has data for its tooltips.
    """

    def __init__(self, source: Tracks, widths: Widths, first_width: int) -> None:
        self._looks = source.looks
        self._widths, self._first_width = widths, first_width
        self._is_still = widths == Widths.just(first_width)
        self._extent = cache(source.axis.extent)
        self._heads: dict[object, str] = {}
        self._shading: dict[int, str] = {}

    def row(self, marks: list[Mark], top: int, height: int) -> Markup:
        return Markup("\n".join([self._bar(mark, top, height) for mark in marks]))

    def _bar(self, mark: Mark, row_top: int, row_height: int) -> str:
        kind, look = mark.kind, self._looks.get(mark.product)
        left, width = self._extent(mark.start, mark.end)
        inset, (upper, lower) = INSETS.get(kind, INSET), mark.band
        room = row_height - 2 * inset
        top, height = row_top + inset + upper * room, max((lower - upper) * room, 1)
        x, down = f'x="{left:.4%}"', f'y="{top:g}" height="{height:g}"'
        if kind == "closed":
            body = self._shade(mark, down)
        elif kind == "due":
            body = f'<use href="#due" {x} y="{top + height / 2:g}"/>'
        else:
            fill = f' fill="{look.fill if look else GREY}"' if mark.product else ""
            body = f'<rect {x} width="{max(width, 0.5 / self._widths.limit):.4%}" {down}{fill}/>'
            body += self._parts(mark, top, height) if mark.parts else ""
        for trait in mark.traits:
            body += f'<use href="#{trait}" {x} y="{top:g}"/>' * (trait in ("reported", "pinned"))
        if height >= LOWEST_LABELLED and width * self._widths.limit >= NARROWEST_LABELLED:
            body += self._labels(mark, left, width, top + height / 2 + 4)
        if (key := (kind, mark.traits, mark.title, mark.details)) not in self._heads:
            self._heads[key] = self._head(mark)
        return f"{self._heads[key]}{body}</g>"

    def _head(self, mark: Mark) -> str:
        """The tag of a mark's group. A step shares it with its duties."""
        head = f'<g class="mark {" ".join((mark.kind, *mark.traits))}"'
        if look := self._looks.get(mark.product):
            head += f' fill="{look.ink}"'
        if activity := mark.activity:
            head += f' data-batch="{escaped(activity.batch.name)}"'
            head += f' data-product="{escaped(activity.batch.product)}"'
            head += f' data-stage="{escaped(activity.step.stage)}"'
        between = ": " if self._is_still else "\t"
        lines = [f"\n{escaped(name)}{between}{escaped(value)}" for name, value in mark.details]
        text = escaped(mark.title) + "".join(lines)
        return head + (f"><title>{text}</title>" if self._is_still else f' data-details="{text}">')

    def _shade(self, mark: Mark, down: str) -> str:
        """All of a row's closed hours are one path, which rows with the same hours share."""
        if id(mark) not in self._shading:
            extents = (self._extent(start, end) for _, start, end in mark.parts)
            boxes = (f"M{1e6 * left:.0f} 0v1h{1e6 * width:.0f}V0z" for left, width in extents)
            self._shading[id(mark)] = "".join(boxes)
        stretched = 'viewBox="0 0 1000000 1" preserveAspectRatio="none"'
        return f'<svg {down} {stretched}><path d="{self._shading[id(mark)]}"/></svg>'

    def _parts(self, mark: Mark, top: float, height: float) -> str:
        rects = ""
        for kind, start, end in mark.parts:
            (left, width), strip = self._extent(start, end), STRIPS.get(kind, height)
            if width:
                y = top if strip > 0 else top + height + strip
                rects += f'<rect class="part {kind}" x="{left:.4%}" width="{width:.4%}"'
                rects += f' y="{y:g}" height="{abs(strip):g}"/>'
        return rects

    def _labels(self, mark: Mark, left: float, width: float, y: float) -> str:
        is_due, texts = mark.kind == "due", ""  # its label makes way for its marker
        for _, text, shown in fitted(mark.labels, left, width, LABEL_SIZE + is_due, self._widths):
            texts += "<text" if shown.has(self._first_width) else '<text class="off"'
            texts += f' data-fits="{shown.least} {shown.limit}"' * (shown != self._widths)
            texts += f' x="{left:.4%}" dx="{4 + 4 * is_due}" y="{y:g}">{escaped(text)}</text>'
        return texts
