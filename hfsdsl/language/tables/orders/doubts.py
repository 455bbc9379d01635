"""Warnings about a table that can be read, but perhaps not as it was meant."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from statistics import median

from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.semantics.demand.order_line import OrderLine
from hfsdsl.language.tables.amounts.reader import Amounts
from hfsdsl.language.tables.cells.dates import is_date
from hfsdsl.language.tables.cells.numbers import Numbers, is_number, unit_word
from hfsdsl.language.tables.cells.units import unit_named
from hfsdsl.language.tables.grid import NumberCell, Row
from hfsdsl.language.tables.header.columns import NO_COLUMN, Column
from hfsdsl.language.tables.table import Table
from hfsdsl.language.tables.vocabulary import load, plain
from hfsdsl.plant.wording import listed

Read = Sequence[tuple[Row, OrderLine]]


def warn_of_unread_dates(table: Table, read: Read, ignored: list[int]) -> None:
    """Where no order has a due date, a column of dates that is not read may well hold them."""
    if not read or any(line.moments.keys() & {"due", "deadline"} for _, line in read):
        return
    if dated := _dated([row for row, _ in read], ignored):
        names = listed(f"'{table.heading(index)}'" for index in dated)
        message = f"no order has a due date, and the dates under {names} are not read"
        hint = (
            f"if they are due dates, {table.request.how_to_name('due', table.heading(dated[-1]))}"
        )
        table.context.findings.warn("ignored-dates", message, table.header.span, hint)


def warn_of_unread_arrivals(table: Table, rows: Sequence[Row], ignored: list[int]) -> None:
    """The same for a stock table, in which no column says when an amount arrives."""
    if "from" not in table.columns and (dated := _dated(rows, ignored)):
        names = listed(f"'{table.heading(index)}'" for index in dated)
        message = f"all of this counts as on hand, and the dates under {names} are not read"
        hint = f"if they are arrivals, {table.request.how_to_name('from', table.heading(dated[0]))}"
        table.context.findings.warn("ignored-dates", message, table.header.span, hint)


def _dated(rows: Sequence[Row], columns: list[int]) -> list[int]:
    cells = {index: [row[index] for row in rows[:100] if row[index]] for index in columns}
    return [i for i in columns if 2 * sum(map(is_date, cells[i])) > len(cells[i])]


def warn_of_undated_orders(table: Table, read: Read) -> None:
    lines = [line for _, line in read]
    if any(line.day for line in lines) and (loose := [line for line in lines if not line.day]):
        message = "this order has no date, so it belongs to the day on which the plan starts"
        hint = "fill in every date, or use `fill down`"
        table.context.findings.warn("no-date", message, loose[0].span, hint)


def warn_of_closed_orders(table: Table, read: Read) -> None:
    closed = set(map(plain, load("orders")["closed"]))
    for column in table.candidates("status"):
        if rows := [row for row, _ in read if plain(row[column.index]) in closed]:
            message = f"this order is '{rows[0][column.index]}', but it is planned like the others"
            hint = "delete rows to drop them"
            table.context.findings.warn("closed-orders", message, rows[0].span, hint)


def warn_of_deliveries(table: Table, read: Read, amounts: Amounts) -> None:
    """The ordered quantity is planned, even where another column says that less is left."""
    ordered = amounts.columns[0]
    others = table.candidates("open") or table.candidates("delivered")
    if not others or ordered.is_named or ordered.role == "open":
        return
    other, heading = others[0], table.heading(others[0].index)
    numbers = Numbers(table.rows, [ordered.index, other.index])
    hint = "write what is left to make as the quantity"
    if other.role == "open":
        hint = f"to plan what is left, {table.request.how_to_name('quantity', heading)}"
    for row, _ in read:
        with suppress(FaultError):
            untouched = numbers.bare(row, ordered.index) if other.role == "open" else 0
            if numbers.bare(row, other.index) != untouched:
                message = f"the whole order is planned, though '{heading}' is {row[other.index]}"
                table.context.findings.warn("part-delivered", message, row.span, hint)
                return


def warn_of_zero_formulas(table: Table, rows: Sequence[Row], amounts: Amounts) -> None:
    for row in rows:
        for column in amounts.columns:
            if isinstance(cell := row[column.index], NumberCell) and cell.is_doubtful:
                message = "this formula's stored result is 0, and it may never have been calculated"
                hint = "open the workbook in a spreadsheet program, recalculate it, and save it"
                table.context.findings.warn("no-result", message, row.cell_span(column.index), hint)
                return


def looks_like_masses(table: Table, amounts: Amounts) -> bool:
    """Whether the `weight` column seems to hold shipping weights."""
    column = table.columns.get("weight")
    if column is None or column.is_named or not column.is_own:
        return False
    cells = [cell for cell in table.filled(column.index) if is_number(cell)]
    if any(unit_named(unit_word(cell)) for cell in cells):
        return True
    numbers = Numbers(table.rows, [column.index, *(each.index for each in amounts.columns)])
    pairs: list[tuple[Fraction, Fraction]] = []
    for row in table.rows:
        with suppress(FaultError):
            pairs.append(
                (numbers.bare(row, column.index), amounts.read(row).of(q.MASS) or Fraction())
            )
    weights = [weight for weight, _ in pairs]
    if not weights:
        return bool(cells)  # such as 1.500, which no lateness weight looks like
    in_kg = all(kg >= 10 and kg * 0.9 <= weight <= kg * 2.5 for weight, kg in pairs)
    in_tonnes = all(kg * 0.9 <= weight * 1000 <= kg * 1.5 for weight, kg in pairs)
    has_decimals = any(weight.denominator > 2 for weight in weights)
    # People rank orders with small or round numbers.
    is_odd = median(weights) > 20 and any(weight > 20 and weight % 10 for weight in weights)
    return in_kg or (in_tonnes and has_decimals) or is_odd or min(weights) > 100


def warn_of_masses(table: Table, column: Column) -> None:
    """About a `weight` column that `looks_like_masses`, whether it is still read or not."""
    heading, how_to_name = table.heading(column.index), table.request.how_to_name
    message = f"'{heading}' looks like shipping weights"
    if "weight" in table.columns:
        message += ", but it is read as how much each order's lateness counts"
        hint = f"to leave it out, {how_to_name('weight', NO_COLUMN)}"
    else:
        message += ", so it is not read as how much each order's lateness counts"
        hint = f"to read it so, {how_to_name('weight', heading)}"
    span = table.header.cell_span(column.index)
    table.context.findings.warn("shipping-weights", message, span, hint)
