"""Text that shows only while it fits. A page zooms by changing its chart's width, and no more."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import ceil

from hfsdsl.reports.formatting.markup import text_width

PADDING = 6  # pixels beside a label


@dataclass(frozen=True)
class Widths:
    """Chart widths in pixels, from `least` up to but not including `limit`."""

    least: int
    limit: int

    @classmethod
    def just(cls, width: int) -> "Widths":
        return cls(width, width + 1)

    def within(self, least: float, limit: float) -> "Widths":
        return Widths(ceil(max(self.least, least)), ceil(min(self.limit, limit)))

    def __bool__(self) -> bool:
        return self.least < self.limit

    def __contains__(self, width: int) -> bool:
        return self.least <= width < self.limit


@dataclass(frozen=True)
class Label:
    place: float
    text: str
    widths: Widths


def fitted(
    texts: Iterable[str], place: float, room: float, size: float, widths: Widths
) -> Iterator[Label]:
    """At each width, the first of the texts that fits into a share `room` of the chart."""
    limit: float = widths.limit
    for text in texts if room > 0 else ():
        least = (text_width(text, size) + PADDING) / room
        if shown := widths.within(least, limit):
            yield Label(place, text, shown)
        limit = min(limit, least)
