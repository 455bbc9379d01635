"""A table as rows of text, whichever kind of file held it."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date

from hfsdsl.language.findings import FaultError, listed, suggestion
from hfsdsl.plant.source import Span

_TOTALS = re.compile(
    r"(grand |sub-? ?)?(total[es]?|totaal|sum|summe|soma|suma|somme|gesamt|gesamtsumme)"
    r"( geral| general| général| orders| demand| quantity| kg| t| ?\(.*\))?:?|σ"
)


class Exact(str):
    """A workbook's number cell: a point in it can only be the decimal point."""


class Unsaved(str):
    """A workbook's formula whose result was never stored."""


@dataclass(frozen=True, slots=True)
class Row:
    file: str
    number: int
    cells: list[str]  # stripped of spaces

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
        if isinstance(self[column], Unsaved):
            code, message = "no-result", "this formula has no stored result"
            hint = "open the workbook in a spreadsheet program, and save it again"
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


class LooseNames:
    """Finds declared names under any letter case and spacing."""

    def __init__(self, names: Iterable[str], what: str) -> None:
        self._exact, self._what = dict.fromkeys(names), what
        self._folded: dict[str, list[str]] = {}
        for name in self._exact:
            self._folded.setdefault(folded(name), []).append(name)

    def candidates(self, text: str) -> list[str]:
        if text in self._exact:
            return [text]
        # Exports guard text against being taken for a number or a formula: '=1+1 or ="007".
        unguarded = text[2:-1] if text.startswith('="') else text.removeprefix("'")
        return self._folded.get(folded(text)) or self._folded.get(folded(unguarded), [])

    def read(self, row: Row, column: int) -> str:
        text = row[column]
        found = self.candidates(text)
        if len(found) == 1:
            return found[0]
        if found:
            message = f"'{text}' could be {listed(found, 'or')}"
            raise row.fault(column, "ambiguous", message, "spell it as the plant does")
        if not text:
            raise row.fault(column, "empty-cell", "this row names no product", "fill in the cell")
        hint = suggestion(text, self._exact, "names", "declare it in the plant, with `products`")
        raise row.fault(column, "unknown-name", f"no {self._what} is called '{text}'", hint)


def folded(text: str) -> str:
    return " ".join(text.casefold().split())


def says_total(text: str) -> bool:
    return _TOTALS.fullmatch(folded(text)) is not None


def column_letters(column: int) -> str:
    before, letter = divmod(column, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + letter)
