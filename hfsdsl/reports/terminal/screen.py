"""Lays out text for a console. Nothing passes through markup, so names stay as they are.

Rich's own tables take seconds for a few thousand rows, and printing counts against the time limit.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

from hfsdsl.reports.formatting.text import first_few, printable

INDENT = GUTTER = "  "
NARROWEST_COLUMN = 16  # a date with its time
NARROWEST_LAST_COLUMN = 12
LONGEST_WORD = 28  # a longer one may be split
MOST_GROUPED = 12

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
        return printable(text).encode(self._encoding, "backslashreplace").decode(self._encoding)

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
        notes: Sequence[str] = (),
        spare: Sequence[str] = (),
        has_remarks: bool = False,
    ) -> None:
        """Leaves out empty columns. On a short line, cells wrap and the last ones go below.

        Each row may have a style, and a note below it. The `spare` columns go first, in turn.
        If the last column `has_remarks`, it gets only the room that the others leave.
        """
        body = [[self.safe(cell) for cell in row] for row in rows]
        remarks = [row.pop() for row in body] if has_remarks else []
        header, remark_title = (header[:-1], header[-1]) if has_remarks else (header, "")
        kept = [index for index in range(len(header)) if any(row[index] for row in body)]
        for title in spare:
            longest = (max(cell_len(row[index]) for row in (header, *body)) for index in kept)
            if len(INDENT) + sum(width + 1 for width in longest) > self.width + 1:
                kept = [index for index in kept if header[index] != title]
        titles = [header[index] for index in kept]
        body = [[row[index] for index in kept] for row in body]
        if not kept:
            return
        layouts = (_fit([titles, *body], self.width, gutter) for gutter in (GUTTER, " "))
        gutter, widths = max(layouts, key=lambda layout: len(layout[1]))
        taken = len(INDENT) + sum(widths)
        if taken + len(gutter) * len(widths) + max(map(cell_len, ["", *remarks])) > self.width:
            gutter = " " if any(remarks) else gutter
        room = self.width - taken - len(gutter) * len(widths)
        flush_right = [title in right for title in titles]
        remark_title *= any(remarks) and room >= cell_len(remark_title)
        heads = [(titles, "dim", "", remark_title)] if any(titles) else []
        lines = zip_longest(body, styles, notes, remarks, fillvalue="")
        for cells, style, note, remark in (*heads, *lines):
            wrapped = [wrap(cell, width) for cell, width in zip(cells, widths, strict=False)]
            is_beside = room >= min(cell_len(remark), LONGEST_WORD)
            wrapped.append(wrap(remark, room) if remark and is_beside else [])
            for *parts, beside in zip_longest(*wrapped, fillvalue=""):
                padded = (*map(pad, parts, widths, flush_right), beside)
                self.line(((INDENT + gutter.join(padded)).rstrip(), style))
            if rest := GUTTER.join(filter(None, cells[len(widths) :])):
                self.paragraph(rest, style, INDENT * 4)
            for part in wrap(remark, self.width - len(INDENT)) if remark and not is_beside else ():
                self.line((pad(part, self.width, right=True), style))
            if note:
                self.paragraph(note, "dim", INDENT * 2)

    def grouped(self, texts: Mapping[str, str]) -> None:
        """A line for each text, after the names of all that have it."""
        names: dict[str, list[str]] = {}
        for name, text in texts.items():
            names.setdefault(text, []).append(name)
        for text in filter(None, names):
            first, *rest = wrap(
                self.safe(f"{first_few(names[text], MOST_GROUPED)}: {text}"),
                self.width - 2 * len(INDENT),
            )
            self.line((INDENT + first, ""))
            for part in rest:
                self.line((2 * INDENT + part, ""))

    def show(self) -> None:
        self.console.print(Segments(self._segments), end="", crop=False)


def _fit(rows: list[list[str]], room: int, gutter: str) -> tuple[str, list[int]]:
    """The gutter, and the widths of as many leading columns as fit on a line."""
    columns = [set(column) for column in zip(*rows, strict=True)]
    widths = [max(map(cell_len, column)) for column in columns]
    words = [max(cell_len(w) for cell in column for w in cell.split(" ")) for column in columns]
    floors = [min(max(word, NARROWEST_COLUMN), LONGEST_WORD) for word in words]
    if widths[-1] > NARROWEST_COLUMN:
        floors[-1] = min(max(words[-1], NARROWEST_LAST_COLUMN), LONGEST_WORD)

    def excess(widths: Iterable[int]) -> int:
        return len(INDENT) + sum(width + len(gutter) for width in widths) - len(gutter) - room

    while excess(map(min, widths, floors)) > 0:
        widths.pop()
    # The last column wraps first, since that leaves the others easy to scan.
    for loose in ([len(widths) - 1], range(len(widths))):
        while excess(widths) > 0 and (wide := [i for i in loose if widths[i] > floors[i]]):
            widths[max(wide, key=widths.__getitem__)] -= 1
    return gutter, widths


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
