"""Tells the rows that give an amount from totals, remarks and repeated headers."""

from collections.abc import Sequence
from typing import Protocol

from hfsdsl.language.tables.amounts.reader import Amounts
from hfsdsl.language.tables.amounts.totals import Totals
from hfsdsl.language.tables.cells.numbers import Numbers
from hfsdsl.language.tables.grid import Row
from hfsdsl.language.tables.table import Table
from hfsdsl.plant.wording import listed


class BlankFiller(Protocol):
    """Fills blank cells from the rows above."""

    def filled(self, row: Row) -> Row: ...

    def pass_over(self, row: Row) -> None: ...


def rows_with_amounts(
    table: Table,
    amounts: Amounts,
    numbers: Numbers,
    keys: Sequence[int],
    filler: BlankFiller | None,
) -> list[Row]:
    """Each row that is skipped is reported. `keys` are the columns that tell rows apart."""
    totals, findings = Totals(table, amounts, numbers, keys), table.context.findings
    rows, skipped = [], []
    for row in table.rows:
        if _is_repeat(table, amounts, row):
            continue
        if totals.is_total(row):
            skipped.append(row)
        elif _is_remark(table, amounts, row):
            if filler:
                filler.pass_over(row)
            message = "skipping this row, which has no product of the plant and no quantity"
            findings.warn("skipped-row", message, row.span)
        else:
            rows.append(filler.filled(row) if filler else row)
            totals.add(rows[-1])
    if skipped:
        others = listed(str(row.number) for row in skipped[1:])
        message = "skipping this row of totals"
        message += f", and likewise row{'s' * (len(skipped) > 2)} {others}" * bool(others)
        findings.note("skipped-row", message, skipped[0].span)
    return rows


def _is_repeat(table: Table, amounts: Amounts, row: Row) -> bool:
    """Whether this is the header on a printed list's next page, or a merged row's lower half."""
    own = [*table.indexes("product"), *(column.index for column in amounts.filled(row))]
    return row.cells == table.header.cells or (len(own) > 1 and row.merged.issuperset(own))


def _is_remark(table: Table, amounts: Amounts, row: Row) -> bool:
    """Whether this is a footer, or a comment or a section's title among an export's lines."""
    product = row[table.columns["product"].index]
    if table.products.candidates(product):
        return False
    cells = [row[column.index] for column in amounts.filled(row)]
    if not product:
        return not any(cell.strip("0.,") for cell in cells)
    return not cells and (" " in product or product[0] == "#")
