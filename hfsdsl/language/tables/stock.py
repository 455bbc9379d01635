"""Amounts in stock from a table: on hand, or arriving on a date."""

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.semantics.materials.stock_line import StockLine
from hfsdsl.language.tables.amounts.choice import pick_amounts
from hfsdsl.language.tables.amounts.reader import Amounts
from hfsdsl.language.tables.amounts.rows import rows_with_amounts
from hfsdsl.language.tables.cells.names import LooseNames
from hfsdsl.language.tables.cells.numbers import Numbers
from hfsdsl.language.tables.grid import Row
from hfsdsl.language.tables.header.columns import AMOUNTS, Schema
from hfsdsl.language.tables.orders.blanks import FillDown
from hfsdsl.language.tables.orders.columns import pick_dates
from hfsdsl.language.tables.orders.date_columns import DateColumns
from hfsdsl.language.tables.orders.doubts import warn_of_unread_arrivals, warn_of_zero_formulas
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.language.tables.table import Table, check_width

SCHEMA = Schema(
    files=("amounts", "stock"),
    roles=("product", "kg", "quantity", "unit", "from", "in"),
    required=(("product",), tuple(role for role in AMOUNTS if role != "batches")),
    lists_materials=True,
)


def read_stock_table(context: Context, request: TableRequest) -> list[StockLine]:
    """The amounts of a table. What is wrong or doubtful in it goes to the context's findings."""
    return _StockTable(Table(context, request, SCHEMA)).read()


class _StockTable:
    """Reads the rows of one table as stock lines."""

    def __init__(self, table: Table) -> None:
        self._table, self._findings = table, table.context.findings
        limits.STOCK_LINES.check(len(table.rows), table.header.span)
        self._units = LooseNames(table.context.names.of("unit"), "unit", "equipment")
        table.pick_product()
        pick_dates(table, "from")
        table.pick("in", [c for c in table.candidates("in") if c.is_own or self._has_unit(c.index)])
        columns = pick_amounts(table)
        self._numbers = Numbers(table.rows, [column.index for column in columns])
        self._amounts = Amounts(table, columns, self._numbers)
        self._date_columns = DateColumns(table, self._numbers)

    def read(self) -> list[StockLine]:
        table, amounts = self._table, self._amounts
        fill_down = FillDown(table) if table.request.fill_down else None
        rows = rows_with_amounts(table, amounts, self._numbers, table.indexes("from"), fill_down)
        lines = [self._findings.attempt(self._line, row) for row in rows]
        table.note_columns(amounts.columns)
        if not rows:
            message = "there is no stock below this, so it limits no material"
            self._findings.warn("no-stock", message, table.header.span)
        warn_of_unread_arrivals(table, rows, table.ignored(amounts.columns))
        warn_of_zero_formulas(table, rows, amounts)
        return list(filter(None, lines))

    def _has_unit(self, index: int) -> bool:
        return any(map(self._units.candidates, self._table.filled(index)))

    def _line(self, row: Row) -> StockLine:
        table = self._table
        check_width(table.grid, table.header, row)
        item = self._findings.attempt(table.product_in, row)
        amount = self._amounts.read(row)
        if (measured := amount.measured(row)) is None:
            message = "stock is a mass, a volume or a number of pieces"
            raise row.fault(amount.column.index, "dimension", message, "write it like 500 kg")
        arrives = self._date_columns.when(row, "from") if table.text(row, "from") else None
        unit = self._units.read(row, table.columns["in"].index) if table.text(row, "in") else None
        if arrives and unit:
            message = "stock in a unit is there at the start, so it has no date of arrival"
            raise row.fault(table.columns["in"].index, "ambiguous", message, "clear one of the two")
        if item is None:
            raise AbandonedError
        return StockLine(item, row.span, measured, arrives, unit)
