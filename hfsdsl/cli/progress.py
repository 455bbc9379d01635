"""One live line while `solve` works: on a terminal only, and gone afterwards."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from time import monotonic

from hfsdsl.cli import streams
from hfsdsl.planning.options import Progress
from hfsdsl.reports.formatting.text import decimal


class _Line:
    """Counts down by itself, since the planner may have nothing new to say for a long time."""

    def __init__(self, seconds: float) -> None:
        self._deadline = monotonic() + seconds
        self._latest = Progress("starting", None, None, seconds)

    def update(self, progress: Progress) -> None:
        self._latest = progress

    def __str__(self) -> str:
        latest, left = self._latest, max(self._deadline - monotonic(), 0)
        figures = f"best {_figure(latest.best)}   bound {_figure(latest.bound)}"
        return f"{figures}   {left:.0f} s left   {latest.activity}   (Ctrl-C stops early)"


@contextmanager
def live(seconds: float) -> Iterator[Callable[[Progress], None] | None]:
    if not sys.stderr.isatty():
        yield None
        return
    from rich.live import Live
    from rich.text import Text

    line = _Line(seconds)
    with Live(
        get_renderable=lambda: Text(str(line), no_wrap=True, overflow="ellipsis"),
        console=streams.err(),
        transient=True,
    ):
        yield line.update


def _figure(value: Fraction | None) -> str:
    return "-" if value is None else decimal(round(value, 3))
