"""Which column of an order table holds what."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from hfsdsl.language import quantities as q
from hfsdsl.language.findings import FaultError, listed, nearest
from hfsdsl.language.tables.grid import Grid, Row, column_letters, folded
from hfsdsl.language.tables.numbers import unit_named
from hfsdsl.plant.source import Span

ROLES = (
    "product",
    "kg",
    "quantity",
    "batches",
    "date",
    "order",
    "from",
    "due",
    "deadline",
    "weight",
)
AMOUNTS = ("kg", "quantity", "batches")
_LONGEST_HEADING = 60

# These count only where no column has the role's own name.
_OTHER_NAMES = {
    **dict.fromkeys(("products", "product name", "productname"), "product"),
    **dict.fromkeys(("qty", "order quantity", "order qty", "mass", "t", "tonnes"), "quantity"),
    **dict.fromkeys(("kgs", "kilograms"), "kg"),
    **dict.fromkeys(("order no", "order number", "order id", "order name", "order #"), "order"),
    **dict.fromkeys(("due date", "duedate", "due by", "due time"), "due"),
    **dict.fromkeys(("from date", "from time"), "from"),
    "deadline date": "deadline",
    "number of batches": "batches",
}
_BRACKETED = re.compile(r"(.*?) ?[(\[](?:in )?(.*)[)\]]")
_SUFFIXED = re.compile(r"(.*?)(?: in | ?[,/] ?| )(\w+)")


@dataclass(frozen=True)
class Column:
    index: int
    role: str
    unit: str | None  # as the heading gives it, known or not
    is_exact: bool  # under the role's own name


def header_score(row: Row) -> int:
    roles = {column.role for column in _recognised(row)}
    return len(roles) if "product" in roles and not roles.isdisjoint(AMOUNTS) else 0


def columns_of(header: Row) -> dict[str, Column]:
    found = list(_recognised(header))
    exact = {column.role for column in found if column.is_exact}
    if not exact.isdisjoint(AMOUNTS):
        exact.update(AMOUNTS)
    columns: dict[str, Column] = {}
    for column in found:
        counts = column.is_exact or column.role not in exact
        if counts and (first := columns.setdefault(column.role, column)) is not column:
            message = f"column {column_letters(first.index)} is the `{column.role}` column already"
            raise header.fault(column.index, "repeated", message, "rename or remove one")
    return columns


def no_header(grids: list[Grid], file: Span) -> FaultError:
    rows = [row for grid in grids for row in grid.rows[:20]]
    best = max(rows, key=lambda row: (len(list(_recognised(row))), len(row.cells)))
    roles = {column.role for column in _recognised(best)}
    lacking = [("product",)] * ("product" not in roles) + [AMOUNTS] * roles.isdisjoint(AMOUNTS)
    wanted = ", and none called ".join(listed((f"`{r}`" for r in each), "or") for each in lacking)
    hint = "the first row of an order table looks like: product,kg,due"
    for cell in best.cells[:50]:
        if meant := nearest(cell[:_LONGEST_HEADING], (role for each in lacking for role in each)):
            hint = f"did you mean `{meant}` for '{cell}'?"
    return FaultError("no-header", f"this table has no column called {wanted}", best.span, hint)


def _recognised(row: Row) -> Iterator[Column]:
    for index, cell in enumerate(row.cells):
        if 0 < len(cell) < _LONGEST_HEADING:
            name, unit = _name_and_unit(cell)
            known = unit_named(unit or "")
            if name == "weight" and known and q.UNITS[known].only(q.MASS):
                name = "mass"  # not the weight of lateness
            if role := name if name in ROLES else _OTHER_NAMES.get(name):
                own_unit = name if role in AMOUNTS and unit_named(name) else None
                own_unit = role if role in ("kg", "batches") else own_unit
                yield Column(index, role, own_unit or unit, role == name)


def _name_and_unit(heading: str) -> tuple[str, str | None]:
    letters = (c for c in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(c))
    text = folded(re.sub("[-_]", " ", "".join(letters))).strip(":.* ").removeprefix("# ")
    if found := _BRACKETED.fullmatch(text):
        return found[1].rstrip("."), found[2].strip()
    if text not in _OTHER_NAMES and (found := _SUFFIXED.fullmatch(text)) and unit_named(found[2]):
        return found[1].rstrip("."), found[2]
    return text, None
