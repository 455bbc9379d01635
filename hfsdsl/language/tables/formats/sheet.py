"""What workbooks of every format share: the choice of sheets, and cells that become text."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.syntax.decoding import tidy
from hfsdsl.language.tables.grid import Grid, NumberCell, Row
from hfsdsl.plant.source import Span


@dataclass
class Book:
    """A workbook that is being read, and the count of its cells so far."""

    file: str
    wanted: str | None
    cells: int = 0

    def chosen(self, is_visible: Mapping[str, bool]) -> list[str]:
        """The names of the sheets to read."""
        limits.SHEETS.check(len(is_visible), Span(self.file))
        if self.wanted is None:
            return [name for name in is_visible if is_visible[name]]
        wanted = tidy(self.wanted).casefold()
        if named := [name for name in is_visible if tidy(name).casefold() == wanted]:
            return named
        message = f"this workbook has no sheet '{self.wanted}'"
        hint = f"its sheets are: {', '.join(is_visible)}"
        raise FaultError("no-sheet", message, Span(self.file), hint)

    def count(self, cells: int) -> None:
        self.cells += cells
        if self.cells > limits.CELLS.most:
            raise limits.CELLS.passed(Span(self.file))


class Sheet:
    """Gathers one sheet's cells into a grid. Rows count from 1, and columns from 0."""

    def __init__(self, book: Book, name: str, rows: Iterable[list[str]]) -> None:
        self._book, self._name = book, name
        self._rows: dict[int, Row] = {}
        self.hidden: set[int] = set()
        for number, cells in enumerate(rows, start=1):
            if number > limits.ROWS.most:
                raise limits.ROWS.passed(Span(book.file))
            book.count(len(cells))
            if any(cells):
                self._rows[number] = Row(book.file, number, cells)

    def cell(self, number: int, column: int) -> str:
        return self._rows[number][column] if number in self._rows else ""

    def put(self, number: int, column: int, text: str) -> None:
        row = self._rows.setdefault(number, Row(self._book.file, number, []))
        missing = max(column + 1 - len(row.cells), 0)
        self._book.count(missing)
        row.cells.extend([""] * missing)
        row.cells[column] = text

    def merge(self, top: int, bottom: int, column: int) -> None:
        """Repeats a merged cell in each of its rows, and marks the repeats."""
        self._book.count(max(bottom - top, 0))
        if text := self.cell(top, column):
            for number in filter(self._rows.__contains__, range(top + 1, bottom + 1)):
                self.put(number, column, text)
                self._rows[number].merged.add(column)

    def grid(self) -> Grid:
        return Grid([self._rows[n] for n in sorted(self._rows)], self._name, hidden=self.hidden)


def as_text(value: object, shows_time: bool = False) -> str:
    """A cell's value. `shows_time` keeps the 00:00:00 of a date."""
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int():
            return NumberCell(value)
        case float():  # with the digits that a spreadsheet keeps
            return NumberCell(f"{Decimal(f'{value:.15g}'):f}")
        case datetime():
            moment = (value + timedelta(seconds=0.5)).replace(microsecond=0)
            return str(moment if shows_time or moment.time() != time() else moment.date())
        case time():
            return _on_the_clock(datetime.combine(date.min, value) - datetime.min)
        case timedelta():
            return _on_the_clock(value)
    return tidy(str(value)).strip()


def _on_the_clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
