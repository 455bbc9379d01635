"""Setup rules from a matrix: rows are *from*, columns are *to*, cells are minutes."""

import re
from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.names import Products
from hfsdsl.language.semantics.precedence import Rule
from hfsdsl.language.syntax.includes import named_path
from hfsdsl.language.syntax.tree import Node
from hfsdsl.language.tables.cells.names import LooseNames, says_total
from hfsdsl.language.tables.cells.numbers import Numbers
from hfsdsl.language.tables.cells.units import size_in
from hfsdsl.language.tables.grid import Grid, Row
from hfsdsl.language.tables.header.finding import HeaderSearch, open_table
from hfsdsl.language.tables.table import check_width, note_ignored_columns
from hfsdsl.plant.source import Span

_BLANK = frozenset({"", "-", "–", "—"})
_ON_THE_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d):([0-5]\d)")


def read_changeovers(context: Context, statement: Node) -> Iterator[Rule[Fraction | None]]:
    return _Matrix(context, statement).rules()


class _Matrix:
    """Reads one setup table into rules."""

    def __init__(self, context: Context, statement: Node) -> None:
        self._context, self._statement = context, statement
        names = context.names
        self._labels = LooseNames((*names.products, *names.of("family")), "product or family")
        path = statement[0]
        search = HeaderSearch(self._score, _no_header)
        self._grid, header = open_table(context, named_path(path), path.span, search)
        self._header, self._rows = self._grid.rows[header], self._grid.rows[header + 1 :]
        self._filled = sorted({i for row in self._rows for i, cell in enumerate(row.cells) if cell})
        limits.CELLS.check(len(self._rows) * len(self._filled), self._header.span)
        # The column of *from* products is the first, unless a margin or a caption stands before it.
        unheaded = (i for i in self._filled if i == 0 or not self._is_label(self._header[i]))
        self._side = max(unheaded, key=self._labels_in, default=0)
        self._columns = [index for index in self._filled if self._holds_times(index)]
        self._numbers = Numbers(self._rows, self._columns)
        self._seconds: dict[tuple[Fraction, str | None], Fraction] = {}

    def rules(self) -> Iterator[Rule[Fraction | None]]:
        attempt = self._context.findings.attempt
        if ignored := sorted({*self._filled} - {self._side, *self._columns}):
            note_ignored_columns(self._context, self._header, ignored, None)
        columns = {index: attempt(self._members, self._header, index) for index in self._columns}
        for row in self._rows:
            if not (earlier := attempt(self._earlier, row)):
                continue
            for index, later in columns.items():
                is_never = row[index].lower() == "never"
                is_time = not is_never and row[index] not in _BLANK
                seconds = attempt(self._read, row, index) if is_time else None
                if later and (is_never or seconds is not None):
                    yield Rule(seconds, self._statement, later, earlier, (row, index))

    def _is_label(self, text: str) -> bool:
        return bool(text and self._labels.candidates(text))

    def _is_total(self, text: str) -> bool:
        return says_total(text) and not self._is_label(text)

    def _labels_in(self, column: int) -> int:
        return sum(self._is_label(row[column]) for row in self._rows)

    def _holds_times(self, column: int) -> bool:
        """Numbers under a heading that is no product are a misspelling, not a remark."""
        heading = self._header[column]
        if column == self._side or self._is_total(heading):
            return False
        has_numbers = any(row[column][:1].isdigit() for row in self._rows)
        return self._is_label(heading) or (has_numbers and column > self._side)

    def _score(self, row: Row) -> int:
        """All headers rank alike, so that the first wins even if products are named by numbers."""
        named = [self._is_label(cell) for cell in row.cells[1:] if cell]
        return int(any(named) and (len(named) < 3 or 2 * sum(named) >= len(named)))

    def _earlier(self, row: Row) -> Products | None:
        label, cells = row[self._side], [row[column] for column in self._columns]
        if self._is_total(label) or not (any(cells) or self._is_label(label)):
            message = "skipping this row, which holds no setup times"
            self._context.findings.note("skipped-row", message, row.span)
            return None
        check_width(self._grid, self._header, row)
        return self._members(row, self._side)

    def _members(self, row: Row, column: int) -> Products:
        names = self._context.names
        if not row[column] and row is self._header:
            raise row.fault(column, "empty-cell", "no product heads this column")
        if self._context.program.may_declare(row[column]) and not self._is_label(row[column]):
            raise AbandonedError
        name = self._labels.read(row, column)
        if name in names.everything:
            return frozenset({name})
        if name not in names.families:
            raise AbandonedError
        return names.families[name]

    def _read(self, row: Row, column: int) -> Fraction:
        if ":" in row[column] and (clock := _ON_THE_CLOCK.fullmatch(row[column])):
            return Fraction(int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3]))
        number, unit = reading = self._numbers.read(row, column)
        if (seconds := self._seconds.get(reading)) is None:
            minutes = size_in(unit or "min", q.DURATION)
            if minutes is None:
                raise row.fault(column, "dimension", "expected minutes, or a duration such as 2 h")
            seconds = self._seconds[reading] = number * minutes * 60
            if seconds > limits.HOURS.most * 3600:
                raise limits.HOURS.passed(row.cell_span(column))
        return seconds


def _no_header(grids: list[Grid], file: Span) -> FaultError:
    hint = "name the *to* products across the top, and the *from* products down the first column"
    return FaultError("no-header", "no row of this table names the plant's products", file, hint)
