"""Lays out text for a console. Nothing passes through markup, so names stay as they are.

Rich's own tables take seconds for a few thousand rows, and printing counts against the time limit.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

from hfsdsl.reports.text import plain

INDENT = GUTTER = "  "
NARROWEST_COLUMN = 15  # a date with its time
LONGEST_WORD = 28  # a longer one may be split

Piece = tuple[str, str]  # text and its style


class Screen:
    """Collects lines, and prints them in one go."""

    def __init__(self, console: Console) -> None:
        self.console = console
        self.width = max(console.width, 40)
        self._encoding = console.encoding
        self._segments: list[Segment] = []

    def safe(self, text: str) -> str:
        """With escapes for control characters, and for those that the output cannot encode."""
        if text.isascii() and text.isprintable():
            return text
        return plain(text).encode(self._encoding, "backslashreplace").decode(self._encoding)

    def line(self, *pieces: Piece) -> None:
        for text, style in pieces:
            self._segments.append(Segment(self.safe(text), Style.parse(style) if style else None))
        self._segments.append(Segment.line())

    def heading(self, title: str, remark: str = "") -> None:
        self.line()
        if remark and cell_len(f"{title} ({remark})") <= self.width:
            self.line((title, "bold"), (f" ({remark})", "dim"))
            return
        self.paragraph(title, "bold")
        if remark:
            self.paragraph(f"({remark})", "dim")

    def paragraph(self, text: str, style: str = "", indent: str = "") -> None:
        for part in wrap(self.safe(text), self.width - len(indent)):
            self.line((indent + part, style))

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[str]],
        *,
        right: Collection[str] = (),
        styles: Sequence[str] = (),
    ) -> None:
        """Leaves out empty columns. On a short line, cells wrap and the last ones go below."""
        body = [[self.safe(cell) for cell in row] for row in rows]
        kept = [index for index in range(len(header)) if any(row[index] for row in body)]
        titles = [header[index] for index in kept]
        body = [[row[index] for index in kept] for row in body]
        widths = self._widths([titles, *body]) if kept else []
        flush_right = [title in right for title in titles]
        if any(titles):
            self._row(titles, widths, flush_right, "dim")
        for row, style in zip_longest(body, styles, fillvalue=""):
            self._row(row, widths, flush_right, str(style))

    def show(self) -> None:
        self.console.print(Segments(self._segments), end="", crop=False)

    def _widths(self, rows: list[list[str]]) -> list[int]:
        """Of as many leading columns as fit on a line."""
        columns = [set(column) for column in zip(*rows, strict=True)]
        widths = [max(map(cell_len, column)) for column in columns]
        words = [max(cell_len(w) for cell in column for w in cell.split(" ")) for column in columns]
        floors = [min(max(word, NARROWEST_COLUMN), LONGEST_WORD) for word in words]
        while sum(map(min, widths, floors)) + len(GUTTER) * len(widths) > self.width:
            widths.pop()
        excess = sum(widths) + len(GUTTER) * len(widths) - self.width
        # The last column wraps first, since that leaves the others easy to scan.
        for loose in ([len(widths) - 1], range(len(widths))):
            while excess > 0 and (wide := [i for i in loose if widths[i] > floors[i]]):
                widths[max(wide, key=widths.__getitem__)] -= 1
                excess -= 1
        return widths

    def _row(self, cells: Sequence[str], widths: list[int], right: list[bool], style: str) -> None:
        wrapped = (wrap(cell, width) for cell, width in zip(cells, widths, strict=False))
        for parts in zip_longest(*wrapped, fillvalue=""):
            padded = (pad(*cell) for cell in zip(parts, widths, right, strict=False))
            self.line(((INDENT + GUTTER.join(padded)).rstrip(), style))
        if rest := GUTTER.join(filter(None, cells[len(widths) :])):
            self.paragraph(rest, style, INDENT * 4)


def pad(text: str, width: int, right: bool = False) -> str:
    room = " " * (width - cell_len(text))
    return room + text if right else text + room


def wrap(text: str, width: int) -> list[str]:
    if cell_len(text) <= width:
        return [text]
    lines: list[str] = []
    for word in text.split(" "):
        if lines and cell_len(lines[-1]) + 1 + cell_len(word) <= width:
            lines[-1] += f" {word}"
        else:
            lines += chop_cells(word, width) or [""]
    return lines
