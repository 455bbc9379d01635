"""Opens a table of any kind, and finds the sheet and the row where it begins."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.sources import split_sheet
from hfsdsl.language.tables.formats import grids_of
from hfsdsl.language.tables.grid import Grid, Row
from hfsdsl.language.tables.vocabulary import plain
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import listed

MOST_TITLE_ROWS = 100
_MOST_ROWS_SEARCHED = 2_000  # for a header that stands too low, which is only to say so


@dataclass(frozen=True)
class HeaderSearch:
    """How to know the header of one kind of table, and the sheet that holds it."""

    score: Callable[[Row], int]  # zero for a row that is no header
    missing: Callable[[list[Grid], Span], FaultError]
    likely_sheets: Sequence[str] = ()  # words in their names
    unlikely_sheets: Sequence[str] = ()
    has_own_headings: Callable[[Row], bool] = lambda _: False

    def favours(self, grid: Grid) -> bool:
        return _is_called(grid, self.likely_sheets) and not _is_called(grid, self.unlikely_sheets)

    def doubts(self, grid: Grid) -> bool:
        return _is_called(grid, self.unlikely_sheets) and not _is_called(grid, self.likely_sheets)


@dataclass(frozen=True)
class _Found:
    """A row that may be the header, and how well it fits."""

    grid: Grid
    header: int
    score: int


def open_table(
    context: Context, path: str, named_at: Span | None, search: HeaderSearch
) -> tuple[Grid, int]:
    """The grid, and the index of its header: the first row with the highest score above zero."""
    file, sheet = split_sheet(path)
    grids = list(grids_of(context.files.read(file, named_at), file, sheet))
    found = []
    for grid in grids:
        scores = [search.score(row) for row in grid.rows[:MOST_TITLE_ROWS]]
        if best := max(scores, default=0):
            found.append(_Found(grid, scores.index(best), best))
    favoured = [grid for grid in grids if grid.rows and search.favours(grid)]
    # A sheet of stock never stands in for a sheet of orders, even one that cannot be read.
    likelier = [each for each in found if not search.doubts(each.grid)]
    found = likelier if likelier or favoured else found
    if not found:
        raise _not_found(favoured or grids, file, search)
    chosen = max(found, key=lambda each: each.score)
    if chosen.grid.sheet is not None:
        chosen = _only_sheet(found, file, search)
        _name_sheet(context.findings, chosen, favoured, search.doubts(chosen.grid) and not sheet)
    grid, header = chosen.grid, chosen.header
    if grid.damage:
        raise grid.damage
    if hidden := [row for row in grid.rows[header + 1 :] if row.number in grid.hidden]:
        message = "this row is hidden in the workbook; hidden rows are read like the others"
        context.findings.warn("hidden-rows", message, hidden[0].span, "delete rows to drop them")
    return grid, header


def _is_called(grid: Grid, names: Sequence[str]) -> bool:
    title = re.sub(r"[\W\d_]+", " ", plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", grid.sheet or "")))
    return any(f" {plain(name)} " in f" {title} " for name in names)


def _only_sheet(found: list[_Found], file: str, search: HeaderSearch) -> _Found:
    """One sheet wins over others by its name or its headings, if none has more to say."""
    for each in found:
        others = [other for other in found if other is not each]
        if any(search.favours(other.grid) or other.score > each.score for other in others):
            continue
        own = [one for one in found if search.has_own_headings(one.grid.rows[one.header])]
        has_most = all(other.score < each.score for other in others)
        if not others or own == [each] or (has_most and search.favours(each.grid)):
            return each
    names = listed(f"'{each.grid.sheet}'" for each in found)
    hint = _how_to_name(file, max(found, key=lambda each: each.score).grid)
    raise FaultError("ambiguous", f"the sheets {names} could all be meant", Span(file), hint)


def _name_sheet(findings: Findings, chosen: _Found, favoured: list[Grid], is_odd: bool) -> None:
    grid = chosen.grid
    span, message = Span(grid.rows[0].file), f"reading the sheet '{grid.sheet}'"
    if favoured and not any(grid is other for other in favoured):
        message += f", since no header was found on '{favoured[0].sheet}'"
        findings.warn("sheet", message, span, _how_to_name(span.file, favoured[0]))
    elif is_odd:
        message += ", though its name suggests that it holds something else"
        findings.warn("sheet", message, span, _how_to_name(span.file, grid))
    else:
        findings.note("sheet", message, span)


def _how_to_name(file: str, grid: Grid) -> str:
    return f'name the sheet after the file, as in "{Path(file).name}#{grid.sheet}"'


def _not_found(grids: list[Grid], file: str, search: HeaderSearch) -> FaultError:
    if not any(grid.rows or grid.damage for grid in grids):
        return FaultError("empty-table", "this table is empty", Span(file), "add a row of headings")
    for grid in grids:
        lower = grid.rows[MOST_TITLE_ROWS:_MOST_ROWS_SEARCHED]
        if row := next(filter(search.score, lower), None):
            message = f"this header stands too low: it must be in the first {MOST_TITLE_ROWS} rows"
            return FaultError("no-header", message, row.span, "delete the rows above it")
    damage = next((grid.damage for grid in grids if grid.damage), None)
    return damage or search.missing(grids, Span(file))
