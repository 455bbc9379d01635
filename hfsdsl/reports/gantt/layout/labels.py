"""Text that shows only while it fits. A page zooms by changing its chart's width, and no more."""

from collections.abc import Iterable, Iterator
from math import ceil
from typing import NamedTuple

from hfsdsl.reports.formatting.markup import text_width

PADDING = 6  # pixels beside a label
NARROWEST_LETTER = 0.3  # of the font's size


class Widths(NamedTuple):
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

    def has(self, width: int) -> bool:
        return self.least <= width < self.limit


class Label(NamedTuple):
    """A text, its place, and the widths of the chart at which it shows."""

    place: float
    text: str
    widths: Widths


def fitted(
    texts: Iterable[str], place: float, room: float, size: float, widths: Widths
) -> Iterator[Label]:
    """At each width, the first of the texts that fits into a share `room` of the chart."""
    limit: float = widths.limit
    for text in texts if room > 0 else ():
        if len(text) * size * NARROWEST_LETTER > room * limit:
            continue  # spares measuring it
        least = (text_width(text, size) + PADDING) / room
        if shown := widths.within(least, limit):
            yield Label(place, text, shown)
        limit = min(limit, least)
