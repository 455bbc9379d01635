"""A table as rows of text, whichever kind of file held it."""

from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.plant.source import Span


class NumberCell(str):
    """A workbook's number cell: a point in it can only be the decimal point."""

    shown_unit = ""  # the text that its number format puts beside it
    shown_scale = Fraction(1)  # a format can show 6000 as 6
    is_doubtful = False  # a formula's 0, which may never have been calculated


class UncalculatedCell(str):
    """A workbook's formula whose result was never stored."""


@dataclass(frozen=True, slots=True)
class Row:
    """One row, with its number as the user's program shows it."""

    file: str
    number: int
    cells: list[str]  # stripped of spaces
    merged: set[int] = field(default_factory=set)  # the columns whose cell began in a row above

    def __getitem__(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def span(self) -> Span:
        text = " | ".join(" ".join(cell.split()) for cell in self.cells if cell)
        return Span(self.file, self.number, 1, len(text), text)

    def cell_span(self, column: int, prefix: str = "") -> Span:
        text = prefix + self[column].replace("\n", " ")
        return Span(self.file, self.number, column + 1, len(text), " " * column + text)

    def fault(self, column: int, code: str, message: str, hint: str | None = None) -> FaultError:
        cell = f"{column_letters(column)}{self.number}"
        if isinstance(self[column], UncalculatedCell):
            code, message = "no-result", "this formula was never calculated"
            hint = "open the workbook in a spreadsheet program, recalculate it, and save it"
        return FaultError(code, f"cell {cell}: {message}", self.cell_span(column), hint)


@dataclass
class Grid:
    """One sheet, or one way to split a text file."""

    rows: list[Row]  # without the empty ones
    sheet: str | None = None
    delimiter: str | None = None
    epoch: date = date(1899, 12, 30)  # of a spreadsheet's day numbers
    hidden: set[int] = field(default_factory=set)
    damage: FaultError | None = None  # why the text cannot be split in this way to its end


def folded(text: str) -> str:
    return " ".join(text.casefold().split())


def column_letters(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)
