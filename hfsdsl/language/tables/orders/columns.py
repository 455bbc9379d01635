"""The roles of an order table's columns."""

from hfsdsl.language.tables.cells.dates import is_moment
from hfsdsl.language.tables.header.columns import AMOUNTS, Schema
from hfsdsl.language.tables.header.headings import key_of
from hfsdsl.language.tables.table import Table
from hfsdsl.language.tables.vocabulary import load

DATES = ("date", "from", "due", "deadline")
SCHEMA = Schema(
    files=("amounts", "orders"),
    roles=("product", "kg", "quantity", "batches", "unit", "order", *DATES, "time", "weight"),
    required=(("product",), AMOUNTS),
)


def pick_columns(table: Table) -> None:
    """Gives out every role but those of the amounts and their unit."""
    table.pick_product()
    references = table.candidates("reference") if _may_guess(table, "order") else []
    table.pick("order", (table.candidates("order") or references)[:1])
    marks = set(map(key_of, load("orders")["export_marks"]))
    is_marked = not marks.isdisjoint(map(key_of, table.header.cells))
    if not (is_marked and _may_guess(table, "date")):
        pick_dates(table, "date")
    for role in ("from", "due", "deadline"):
        pick_dates(table, role)
    table.pick("weight")
    if due := table.columns.get("due"):
        times = [c for c in table.candidates("time") if c.is_named or abs(c.index - due.index) == 1]
        clocks = [c for c in times if c.is_named or any(map(is_moment, table.filled(c.index)))]
        table.pick("time", clocks[:1])


def is_export(table: Table) -> bool:
    """Whether the headings are another program's, so that "Date" and "Weight" may not be ours."""
    product = table.columns["product"].heading
    return product.is_of_lines or product.key not in ("product", "products", "productname")


def pick_dates(table: Table, role: str) -> None:
    """A heading such as "Delivery" may also stand over carriers or document numbers."""
    found = table.candidates(role)
    fitting = [
        column
        for column in found
        if role in column.heading.key or any(map(is_moment, table.filled(column.index)))
    ]
    if not table.pick(role, fitting):
        for column in (each for each in found if table.filled(each.index)):
            message = f"'{table.heading(column.index)}' is not read as `{role}`: it holds no dates"
            span, hint = table.header.cell_span(column.index), "write them like 2026-03-02"
            table.context.findings.warn("ignored-dates", message, span, hint)


def _may_guess(table: Table, role: str) -> bool:
    return is_export(table) and role not in table.request.columns
