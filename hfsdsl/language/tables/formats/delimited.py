"""Splits a text file into cells."""

import csv
import re
from collections.abc import Iterator

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.tables.grid import Grid, Row
from hfsdsl.plant.source import Span

DELIMITERS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^"\n])"?[,;\t ]*\n', re.IGNORECASE)
_RULE = re.compile(r"[|+]?(?:-{5}|={5})[-=|+ ]*")  # drawn across a printed list


def splittings(text: str, file: str) -> Iterator[Grid]:
    """One grid for each delimiter that the file may use. Its header tells which is right."""
    declared = _DECLARED.match(text)
    delimiters = [declared[1]] if declared else [each for each in DELIMITERS if each in text]
    limits.ROWS.check(text.count("\n"), Span(file))
    limits.CELLS.check(max(map(text.count, delimiters), default=0), Span(file))
    lines = [f"{line}\n" for line in text.split("\n")]
    for delimiter in delimiters or [","]:
        yield _split(lines, file, delimiter)


def _split(lines: list[str], file: str, delimiter: str) -> Grid:
    grid = Grid([], delimiter=delimiter)
    records = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != " ")
    first = 0
    try:
        for record in records:
            if records.line_num > first + 1:
                # A quote that is never closed would swallow the rows below without a word.
                list(csv.reader(lines[first : records.line_num], records.dialect, strict=True))
            cells = [cell.strip() for cell in record]
            if any(cells) and not _RULE.fullmatch("".join(cells)):
                grid.rows.append(Row(file, first + 1, cells))
            first = records.line_num
    except csv.Error:
        line = lines[first].rstrip("\n")
        message = "a cell in this row does not end"
        hint = 'close its quote; a quote inside a cell is written twice, as ""'
        grid.damage = FaultError(
            "open-quote", message, Span(file, first + 1, 1, len(line), line), hint
        )
    return grid
