"""A table with a header, whatever its rows stand for."""

from collections.abc import Iterable
from dataclasses import replace

from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.tables.cells.dates import is_no_date
from hfsdsl.language.tables.cells.names import LooseNames
from hfsdsl.language.tables.cells.units import unit_named
from hfsdsl.language.tables.grid import Grid, Row, column_letters
from hfsdsl.language.tables.header.columns import AMOUNTS, LONGEST_HEADING, Column, Schema
from hfsdsl.language.tables.header.finding import HeaderSearch, open_table
from hfsdsl.language.tables.header.headings import readings
from hfsdsl.language.tables.header.missing import no_header, unknown_heading
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.language.tables.vocabulary import load, words
from hfsdsl.plant.wording import listed


class Table:
    """Finds a table's header. Its reader then picks a column for each role that it wants."""

    def __init__(self, context: Context, request: TableRequest, schema: Schema) -> None:
        schema.check(request)
        self.context, self.request, self._schema = context, request, schema
        self.products = LooseNames(context.names.products, "product")
        if schema.lists_materials:
            self.products = LooseNames(context.names.items, "material or product", "materials")
        sheets = load(schema.files[-1])["sheets"]
        search = HeaderSearch(
            self._score,
            lambda grids, _: no_header(grids, schema, request, self.products),
            sheets["likely"],
            sheets["unlikely"],
            lambda row: not schema.lacking([c for c in schema.columns(row, request) if c.is_own]),
        )
        self.grid, at = open_table(context, request.path, request.named_at, search)
        self.header, self.rows = _header_and_rows(self.grid, at)
        if fault := unknown_heading(self.grid.rows[at], request):
            raise fault
        self._candidates = schema.columns(self.header, request)
        self.columns: dict[str, Column] = {}

    def candidates(self, *roles: str) -> list[Column]:
        """The columns that could have one of these roles and have none yet, the best first."""
        taken = {column.index for column in self.columns.values()}
        found = (c for c in self._candidates if c.role in roles and c.index not in taken)
        return sorted(found, key=lambda column: column.precedence)

    def pick(self, role: str, among: list[Column] | None = None) -> Column | None:
        """Gives the role to its best column. An empty one is that only under the role's name."""
        found = self.candidates(role) if among is None else among
        found = [c for c in found if c.is_own or c.is_named or self.filled(c.index)] or found
        for other in found[1:]:
            is_alike = other.precedence == found[0].precedence
            if is_alike and (other.is_own or self._differ(other, found[0])):
                message = f"column {column_letters(found[0].index)} is the `{role}` column already"
                raise self.header.fault(other.index, "repeated", message, "rename or remove one")
        if found:
            self.columns[role] = found[0]
        return self.columns.get(role)

    def pick_product(self) -> Column:
        """Exports have a code and a description, and the plant may use either."""
        found = self.candidates("product")
        shares = {column: self._share_of_products(column) for column in found}
        # A line's number may match a product by chance, so one match is enough only for `product`.
        fitting = [c for c in found if shares[c] > (0 if c.is_own else 0.5)]
        fitting = fitting or [c for c in found if shares[c]]
        self.pick("product", fitting or found[:1])
        return self.columns["product"]

    def product_in(self, row: Row) -> str:
        index = self.columns["product"].index
        text = row[index]
        if not self.products.candidates(text) and self.context.program.may_declare(text):
            raise AbandonedError
        return self.products.read(row, index)

    def indexes(self, *roles: str) -> list[int]:
        return [self.columns[role].index for role in roles if role in self.columns]

    def text(self, row: Row, role: str) -> str:
        """The row's cell for a role: "" if it is blank, or if there is no such column."""
        return content(row[self.columns[role].index]) if role in self.columns else ""

    def filled(self, index: int) -> list[str]:
        """The cells of a column that are not blank."""
        return [text for row in self.rows if (text := content(row[index]))]

    def heading(self, index: int) -> str:
        """On one line, for messages."""
        return " ".join(self.header[index].split())

    def is_of_lines(self, index: int) -> bool:
        """Whether a heading is like "Order Lines/Price", be the column read or not."""
        return readings(self.header[index][:LONGEST_HEADING])[0].is_of_lines

    def ignored(self, amounts: Iterable[Column]) -> list[int]:
        filled = {i for row in (self.header, *self.rows) for i, c in enumerate(row.cells) if c}
        return sorted(filled - {column.index for column in (*self.columns.values(), *amounts)})

    def note_columns(self, amounts: list[Column]) -> None:
        """Says which column became what, unless the headings say so themselves."""
        roles = {column.index: role for role, column in self.columns.items()}
        roles |= {c.index: "batches" if c.role == "batches" else "quantity" for c in amounts}
        if not all(c.is_own and not c.is_named for c in (*self.columns.values(), *amounts)):
            names = (f"{_called(self.header, i)} as {roles[i]}" for i in sorted(roles))
            self.context.findings.note("columns", f"reading {', '.join(names)}", self.header.span)
        if ignored := self.ignored(amounts):
            hint = f"to read one, {self.request.how_to_name('ROLE', 'HEADING')}"
            hint += f"; the roles are {', '.join(self._schema.roles)}"
            note_ignored_columns(self.context, self.header, ignored, hint)

    def _score(self, row: Row) -> int:
        columns = self._schema.columns(row, self.request)
        if self._schema.lacking(columns):
            return 0
        roles = {"kg" if column.role in AMOUNTS else column.role for column in columns}
        return len(roles.intersection(self._schema.roles))

    def _differ(self, one: Column, other: Column) -> bool:
        if one.role == "product":
            meant = self.products.candidates
            return any(meant(row[one.index]) != meant(row[other.index]) for row in self.rows)
        return any(row[one.index] != row[other.index] for row in self.rows)

    def _share_of_products(self, column: Column) -> float:
        cells = self.filled(column.index)
        return sum(bool(self.products.candidates(cell)) for cell in cells) / max(len(cells), 1)


def content(cell: str) -> str:
    """A cell's text, or "" for one that only says that there is nothing."""
    return "" if cell.lower() in words("blanks") or is_no_date(cell) else cell


def note_ignored_columns(
    context: Context, header: Row, columns: list[int], hint: str | None
) -> None:
    names = listed(_called(header, index) for index in columns)
    message = f"ignoring the column{'s' * (len(columns) > 1)} {names}"
    context.findings.note("ignored-columns", message, header.span, hint)


def check_width(grid: Grid, header: Row, row: Row) -> None:
    """A cell too many means that a delimiter stood in a cell, and has shifted the others."""
    if grid.delimiter and any(row.cells[len(header.cells) :]):
        raise split_cell(grid, header, row)


def split_cell(grid: Grid, header: Row, row: Row) -> FaultError:
    message = f"this row has {len(row.cells)} cells, but the header has {len(header.cells)}"
    hint = f"put a cell that holds {grid.delimiter!r} in double quotes"
    return FaultError("ragged-row", message, row.span, hint)


def _called(header: Row, index: int) -> str:
    return f"'{' '.join(header[index].split())}'" if header[index] else column_letters(index)


def _header_and_rows(grid: Grid, at: int) -> tuple[Row, list[Row]]:
    """A second row of nothing but units belongs to the header."""
    header, rows = grid.rows[at], grid.rows[at + 1 :]
    below = enumerate(rows[0].cells) if rows else ()
    units = {i: cell.strip("()[]") for i, cell in below if cell and i not in rows[0].merged}
    if not units or not all(header[i] and unit_named(unit) for i, unit in units.items()):
        return header, rows
    cells = [f"{cell} ({units[i]})" if i in units else cell for i, cell in enumerate(header.cells)]
    return replace(header, cells=cells), rows[1:]
