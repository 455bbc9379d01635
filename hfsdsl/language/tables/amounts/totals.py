"""Tells rows of totals and subtotals from the rows that they sum up."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from math import isclose

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.tables.amounts.reader import Amounts
from hfsdsl.language.tables.cells.names import total_of
from hfsdsl.language.tables.cells.numbers import Numbers
from hfsdsl.language.tables.grid import Row, UncalculatedCell
from hfsdsl.language.tables.table import Table, content
from hfsdsl.language.tables.vocabulary import plain

_STARS = re.compile(r"\*+")  # SAP's mark for a total
_GROUP = re.compile(r".+ \(\d+\)")  # Odoo's heading of a group, with the count of its rows


@dataclass
class _Sum:
    """A running total of the rows above."""

    rows: int = 0
    number: float = 0  # as the cells have it: a total often lacks its unit
    amount: float = 0


class Totals:
    """Follows the rows of a table from the top, and keeps the sums that a total could show.

    `keys` are the columns that tell one row from another, such as an order's name and its dates.
    """

    def __init__(
        self, table: Table, amounts: Amounts, numbers: Numbers, keys: Sequence[int]
    ) -> None:
        self._table, self._amounts, self._numbers, self._keys = table, amounts, numbers, keys
        self._product = table.columns["product"].index
        self._above: Row | None = None
        self._seen: set[str] = set()
        self._all, self._since_total = _Sum(), _Sum()
        self._by_product: defaultdict[str, _Sum] = defaultdict(_Sum)
        self._runs = {index: _Sum() for index in (self._product, *keys)}  # of equal cells

    def is_total(self, row: Row) -> bool:
        """Whether to skip the row. One that only may be a total is kept, with a warning."""
        has_product = bool(self._table.products.candidates(row[self._product]))
        if self._is_labelled(row, has_product) or self._is_bare_sum(row):
            self._since_total = _Sum()
            return True
        if has_product and not self._has_own_key(row) and self._is_sum(row, fewest=2):
            message = "this row's quantity is the sum of those above it, but it is read like them"
            hint = "if it is a subtotal, delete it or write Total in it"
            self._table.context.findings.warn("maybe-total", message, row.span, hint)
        return False

    def add(self, row: Row) -> None:
        """Counts a row that was read."""
        for index in self._runs:
            if self._above and row[index] != self._above[index]:
                self._runs[index] = _Sum()
        number, amount = self._values(row)
        of_product = self._by_product[row[self._product]]
        for each in (self._all, self._since_total, of_product, *self._runs.values()):
            each.rows += 1
            each.number += number
            each.amount += amount
        self._seen.update(plain(row[index]) for index in self._runs)
        self._above = row

    def _is_labelled(self, row: Row, has_product: bool) -> bool:
        if not has_product and _GROUP.fullmatch(row[0]) and self._keys:
            return not any(row[index] for index in self._keys if index)
        return any(
            self._is_label(row, index, has_product)
            for index, cell in enumerate(row.cells)
            if total_of(cell) is not None or (_STARS.fullmatch(cell) and not any(row.cells[:index]))
            if index != self._product or not has_product
        )

    def _is_label(self, row: Row, index: int, has_product: bool) -> bool:
        """A customer or a product may well be called Total, so the word alone is no proof."""
        subject = total_of(row[index])
        is_clear = subject == "" or subject in self._seen
        is_in_key, is_blank = index in self._runs, not row[self._product]
        if is_clear and ((is_in_key and not has_product) or is_blank):
            return True
        if self._has_own_key(row, besides=index):
            return is_clear and is_in_key and self._is_sum(row, fewest=1)
        if is_blank or (is_clear and is_in_key):
            return True
        if self._above and self._above[index] == row[index]:  # an order had the same cell
            return False
        if self._is_sum(row, fewest=1 if is_clear or self._lacks_keys(row) else 2):
            return True
        if is_clear and has_product and self._above:
            message = f"this row says '{row[index]}', but is no sum of those above, so it is read"
            self._table.context.findings.warn("maybe-total", message, row.span)
        return False

    def _is_bare_sum(self, row: Row) -> bool:
        """Whether the row has no product, and nothing but the sum of those above."""
        if row[self._product] or self._has_own_key(row):
            return False
        cells = (row[column.index] for column in self._amounts.columns)
        if any(
            isinstance(c, UncalculatedCell) and c.startswith(("=SUM", "=SUBTOTAL")) for c in cells
        ):
            return self._above is not None
        return self._is_sum(row, fewest=2)

    def _has_own_key(self, row: Row, besides: int | None = None) -> bool:
        above = self._above
        keys = (index for index in self._keys if index != besides and content(row[index]))
        return any(above is None or row[index] != above[index] for index in keys)

    def _lacks_keys(self, row: Row) -> bool:
        above = self._above
        has_keys = above is not None and any(above[index] for index in self._keys)
        return has_keys and not any(row[index] for index in self._keys)

    def _is_sum(self, row: Row, fewest: int) -> bool:
        number, amount = self._values(row)
        sums = [self._all, self._since_total, *self._runs.values()]
        if self._table.products.candidates(product := row[self._product]):
            # A row that names a product sums up only rows of that product.
            is_next = self._above is not None and self._above[self._product] == product
            length = self._runs[self._product].rows * is_next
            sums = [self._by_product[product], *(each for each in sums if each.rows <= length)]
        return number > 0 and any(
            each.rows >= fewest
            and (isclose(each.amount, amount) if amount else isclose(each.number, number))
            for each in sums
        )

    def _values(self, row: Row) -> tuple[float, float]:
        """The row's number and its amount, each 0 if it cannot be read."""
        with suppress(FaultError):
            amount = self._amounts.read(row)
            one = amount.unit.measured()
            return float(amount.number), float(amount.number * one.size if one else 0)
        for column in self._amounts.filled(row):
            with suppress(FaultError):
                return float(self._numbers.bare(row, column.index)), 0
        return 0, 0
