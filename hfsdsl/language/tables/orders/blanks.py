"""Blank order and date cells, which may or may not mean "as in the row above"."""

from dataclasses import replace

from hfsdsl.language.tables.grid import Row
from hfsdsl.language.tables.orders.columns import DATES
from hfsdsl.language.tables.table import Table, content


class FillDown:
    """Fills blanks from the row above where that is asked for or certain, and else warns once."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._above: Row | None = None
        self._has_warned = False
        self._is_automatic = table.columns["product"].heading.is_of_lines
        columns = [table.columns[role] for role in ("order", *DATES) if role in table.columns]
        is_asked = table.request.fill_down
        self._indexes = [c.index for c in columns if is_asked or not c.heading.is_of_lines]
        self._time = table.indexes("time")

    def filled(self, row: Row) -> Row:
        """The row as it is meant. Rows must come in their order, without those of totals."""
        above = self._above or row
        blank = [i for i in self._indexes if not row[i] and content(above[i])]
        if blank and (self._table.request.fill_down or self._is_further_line(row)):
            cells = row.cells + [""] * (len(above.cells) - len(row.cells))
            has_due = not set(blank).isdisjoint(self._table.indexes("due"))
            for index in blank + self._time * has_due:
                cells[index : index + 1] = [row[index] or above[index]]
            row = replace(row, cells=cells)
        elif blank and not self._has_warned and self._may_continue(row, above, blank):
            self._warn(row, blank[0])
        self._above = row
        return row

    def pass_over(self, row: Row) -> None:
        """Takes note of a row that is no order, but may name the order of the rows below."""
        is_filling = self._is_automatic or self._table.request.fill_down
        if is_filling and any(row[index] for index in self._indexes):
            self.filled(row)

    def _is_further_line(self, row: Row) -> bool:
        """In an export, a new order without a date must not get that of the order above."""
        table = self._table
        if not self._is_automatic:
            return False
        if "order" in table.columns and table.columns["order"].index in self._indexes:
            return not row[table.columns["order"].index]
        own = (index for index in range(len(row.cells)) if not table.is_of_lines(index))
        return not any(row[index] for index in own)

    def _may_continue(self, row: Row, above: Row, blank: list[int]) -> bool:
        if self._is_automatic:
            return False
        order = self._table.indexes("order")
        if not order or not any(row[index] for index in self._indexes):
            return True
        dates = [index for index in blank if index not in order]
        is_new_order = row[order[0]] not in ("", above[order[0]])
        # Left of the orders, a date that is written once heads a group of them.
        return any(not is_new_order or index < order[0] for index in dates)

    def _warn(self, row: Row, index: int) -> None:
        table, self._has_warned = self._table, True
        message = f"'{table.heading(index)}' is blank here, and stays so without `fill down`"
        hint = f"to let blank cells repeat the row above, {table.request.how_to_fill_down()}"
        table.context.findings.warn("blank-cells", message, row.span, hint)
