"""Opens a table of either kind, and finds the sheet and the row where it begins."""

from collections.abc import Callable, Iterable
from pathlib import Path

from hfsdsl.language.context import Context
from hfsdsl.language.files import split_sheet
from hfsdsl.language.findings import FaultError, listed
from hfsdsl.language.tables.delimited import splittings
from hfsdsl.language.tables.grid import Grid, Row, column_letters
from hfsdsl.language.text import decode
from hfsdsl.plant.source import Span

MOST_TITLE_ROWS = 100
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def open_table(
    context: Context,
    path: str,
    named_at: Span | None,
    header_score: Callable[[Row], int],
    no_header: Callable[[list[Grid], Span], FaultError],
) -> tuple[Grid, int]:
    """The grid, and the index of its header: the first row with the highest score above zero."""
    file, sheet = split_sheet(path)
    grids = list(_grids(context.files.read(file, named_at), file, sheet))
    found = []
    for grid in grids:
        scores = [header_score(row) for row in grid.rows[:MOST_TITLE_ROWS]]
        if best := max(scores, default=0):
            found.append((best, grid, scores.index(best)))
    if not found:
        if not any(grid.rows or grid.damage for grid in grids):
            raise FaultError(
                "empty-table", "this table is empty", Span(file), "add a row of headings"
            )
        raise next((g.damage for g in grids if g.damage), None) or no_header(grids, Span(file))
    _, grid, header = max(found, key=lambda candidate: candidate[0])
    if grid.sheet is not None and len(found) > 1:
        names = listed(f"'{candidate.sheet}'" for _, candidate, _ in found)
        hint = f'name one after the file, as in "{Path(file).name}#{grid.sheet}"'
        raise FaultError("ambiguous", f"the sheets {names} could all be meant", Span(file), hint)
    if grid.damage:
        raise grid.damage
    if hidden := [row for row in grid.rows[header + 1 :] if row.number in grid.hidden]:
        message = "this row is hidden in the workbook; hidden rows are read like the others"
        context.findings.warn("hidden-rows", message, hidden[0].span, "delete rows to drop them")
    return grid, header


def _grids(content: bytes, file: str, sheet: str | None) -> Iterable[Grid]:
    if content.startswith(_OLD_OFFICE):
        message = "this workbook is in the old .xls format, or has a password"
        raise FaultError("bad-workbook", message, Span(file), "save it as plain .xlsx or .csv")
    if content.startswith(_ZIP) or sheet is not None:
        from hfsdsl.language.tables.workbook import sheets

        return sheets(content, file, sheet)
    return splittings(decode(content, file), file)


def note_ignored_columns(
    context: Context, header: Row, columns: list[int], hint: str | None
) -> None:
    names = (f"'{header[index]}'" if header[index] else column_letters(index) for index in columns)
    message = f"ignoring the column{'s' * (len(columns) > 1)} {listed(names)}"
    context.findings.note("ignored-columns", message, header.span, hint)


def check_width(grid: Grid, header: Row, row: Row) -> None:
    """A cell too many means that a delimiter stood in a cell, and has shifted the others."""
    if grid.delimiter and any(row.cells[len(header.cells) :]):
        raise split_cell(grid, header, row)


def split_cell(grid: Grid, header: Row, row: Row) -> FaultError:
    message = f"this row has {len(row.cells)} cells, but the header has {len(header.cells)}"
    hint = f"put a cell that holds {grid.delimiter!r} in double quotes"
    return FaultError("ragged-row", message, row.span, hint)
