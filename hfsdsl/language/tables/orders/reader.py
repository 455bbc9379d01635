"""Order lines from a table. A row is read, or is reported; none is dropped in silence."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from math import ceil

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import AbandonedError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.semantics.demand.order_line import OrderLine
from hfsdsl.language.syntax.tree import check_name
from hfsdsl.language.tables.amounts.choice import pick_amounts
from hfsdsl.language.tables.amounts.reader import Amounts
from hfsdsl.language.tables.amounts.rows import rows_with_amounts
from hfsdsl.language.tables.cells.numbers import Numbers
from hfsdsl.language.tables.grid import Row, UncalculatedCell
from hfsdsl.language.tables.header.columns import NO_COLUMN, Column
from hfsdsl.language.tables.orders import doubts
from hfsdsl.language.tables.orders.blanks import FillDown
from hfsdsl.language.tables.orders.columns import DATES, SCHEMA, is_export, pick_columns
from hfsdsl.language.tables.orders.date_columns import DateColumns
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.language.tables.table import Table, check_width

_CLAUSES = {"from": "since", "due": "due", "deadline": "deadline"}


def read_order_table(context: Context, request: TableRequest) -> list[OrderLine]:
    """The orders of a table. What is wrong or doubtful in it goes to the context's findings."""
    return _OrderTable(Table(context, request, SCHEMA)).read()


class _OrderTable:
    """Reads the rows of one table as order lines."""

    def __init__(self, table: Table) -> None:
        self._table, self._findings = table, table.context.findings
        limits.ORDERS.check(len(table.rows), table.header.span)
        pick_columns(table)
        columns = pick_amounts(table)
        indexes = [column.index for column in columns]
        if doubts.looks_like_masses(table, Amounts(table, columns, Numbers(table.rows, indexes))):
            weight = table.columns.pop("weight") if is_export(table) else table.columns["weight"]
            doubts.warn_of_masses(table, weight)
        self._numbers = Numbers(table.rows, indexes + table.indexes("weight"))
        self._amounts = Amounts(table, columns, self._numbers)
        self._date_columns = DateColumns(table, self._numbers)
        self._used: set[Column] = set()  # of the amounts

    def read(self) -> list[OrderLine]:
        table, amounts = self._table, self._amounts
        keys = table.indexes("order", *DATES)
        rows = rows_with_amounts(table, amounts, self._numbers, keys, FillDown(table))
        read = [(row, line) for row in rows if (line := self._findings.attempt(self._line, row))]
        used = [c for c in amounts.columns if c in self._used or not table.filled(c.index)]
        table.note_columns(used)
        if not table.rows:
            self._findings.warn("no-orders", "there are no orders below this", table.header.span)
        doubts.warn_of_undated_orders(table, read)
        doubts.warn_of_unread_dates(table, read, table.ignored(used))
        doubts.warn_of_closed_orders(table, read)
        doubts.warn_of_deliveries(table, read, amounts)
        doubts.warn_of_zero_formulas(table, [row for row, _ in read], amounts)
        return _with_distinct_labels([line for _, line in read])

    def _line(self, row: Row) -> OrderLine:
        table, attempt = self._table, self._findings.attempt
        check_width(table.grid, table.header, row)
        product = attempt(table.product_in, row)
        amount = attempt(self._amount, row)
        day = attempt(self._date_columns.day, row) if table.text(row, "date") else None
        moments = {
            kind: (when, row.cell_span(table.columns[role].index, f"{role} "))
            for role, kind in _CLAUSES.items()
            if table.text(row, role) and (when := attempt(self._date_columns.when, row, role))
        }
        weight = self._weight(row) if table.text(row, "weight") else Fraction(1)
        label = self._label(row) if table.text(row, "order") else None
        if product is None or amount is None:
            raise AbandonedError
        line = OrderLine(product, row.span, None, None, day, label, weight, moments)
        return line.asking_for(*amount)

    def _amount(self, row: Row) -> tuple[q.Measured | int, str]:
        """An amount or a number of batches, and its unit."""
        amount = self._amounts.read(row)
        self._used.add(amount.column)
        index = amount.column.index
        if measured := amount.measured(row):
            return measured, amount.unit_word
        batches = amount.of(q.BATCHES)
        if batches is None or batches.denominator != 1:
            raise row.fault(index, "dimension", "expected an amount or a whole number of batches")
        limits.BATCHES.check(int(batches), row.cell_span(index))
        return int(batches), ""

    def _weight(self, row: Row) -> Fraction:
        index = self._table.columns["weight"].index
        number, unit = self._numbers.read(row, index)
        if unit:
            message = "`weight` is how much this order's lateness counts, and has no unit"
            naming = self._table.request.how_to_name("weight", NO_COLUMN)
            raise row.fault(index, "dimension", message, f"if the column holds masses, {naming}")
        limits.FACTOR.check(ceil(number), row.cell_span(index))
        return number

    def _label(self, row: Row) -> str:
        index = self._table.columns["order"].index
        if isinstance(row[index], UncalculatedCell):
            raise row.fault(index, "no-result", "")
        label = " ".join(row[index].split())
        check_name(label, lambda: row.cell_span(index))
        return label


def _with_distinct_labels(lines: list[OrderLine]) -> list[OrderLine]:
    """One customer's order often has several rows. Each is named for its product."""
    rows = Counter(line.label for line in lines)
    seen = Counter[str]()
    named = []
    for line in lines:
        if line.label and rows[line.label] > 1:
            label = f"{line.label} {line.product}"
            seen[label] += 1
            line = replace(line, label=label if seen[label] == 1 else f"{label}#{seen[label]}")
        named.append(line)
    return named
