"""Order lines from a table. A row is read, or is reported; none is dropped in silence."""

import re
from collections import Counter
from dataclasses import replace
from datetime import date
from fractions import Fraction
from math import ceil, floor

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.context import Context
from hfsdsl.language.findings import AbandonedError
from hfsdsl.language.moments import When
from hfsdsl.language.order_line import OrderLine
from hfsdsl.language.syntax.tree import check_name
from hfsdsl.language.tables.columns import AMOUNTS, ROLES, columns_of, header_score, no_header
from hfsdsl.language.tables.dates import Dates
from hfsdsl.language.tables.grid import Grid, LooseNames, Row, Unsaved, says_total
from hfsdsl.language.tables.numbers import Numbers, unit_named
from hfsdsl.language.tables.opening import check_width, note_ignored_columns, open_table, split_cell
from hfsdsl.language.tables.request import TableRequest

_MOMENTS = {"from": "since", "due": "due", "deadline": "deadline"}
_DURATION = re.compile(r"[\d.,' ]+(s|sec\w*|min\w*|h|hrs?|hours?)", re.IGNORECASE)
_NOTHING = frozenset({"", "-", "–", "—", "n/a", "none", "null", "nan", "nat"})


def read_order_table(context: Context, table: TableRequest) -> list[OrderLine]:
    roles = {named.heading: role for role, named in table.columns.items()}

    def renamed(row: Row) -> Row:
        return replace(row, cells=[roles.get(cell, cell) for cell in row.cells])

    grid, header = open_table(
        context, table.path, table.named_at, lambda row: header_score(renamed(row)), no_header
    )
    grid.rows[header] = renamed(grid.rows[header])
    return _OrderTable(context, grid, header).read()


class _OrderTable:
    def __init__(self, context: Context, grid: Grid, header: int) -> None:
        self._context, self._findings, self._grid = context, context.findings, grid
        self._header, self._rows = grid.rows[header], grid.rows[header + 1 :]
        limits.ORDERS.check(len(self._rows), self._header.span)
        self._columns = columns_of(self._header)
        self._index = {role: column.index for role, column in self._columns.items()}
        self._amounts = [role for role in AMOUNTS if role in self._index]
        self._products = LooseNames(context.names.products, "product")
        self._numbers = Numbers(self._rows, self._indexes(*AMOUNTS, "weight"))
        self._dates = Dates(grid, self._indexes("date", *_MOMENTS))
        # Databases and spreadsheets add this time to every bare date.
        self._whole_days = {
            role
            for role in _MOMENTS
            if all(
                text.endswith("00:00:00") for row in self._rows if (text := self._text(row, role))
            )
        }

    def read(self) -> list[OrderLine]:
        self._note_ignored_columns()
        lines: list[OrderLine] = []
        for row in self._rows:
            if not self._is_no_order(row, lines):
                lines += filter(None, [self._findings.attempt(self._line, row)])
        if not self._rows:
            self._findings.warn("no-orders", "there are no orders below this", self._header.span)
        if any(line.day for line in lines) and (loose := [x for x in lines if not x.day]):
            message = "this order has no date, so it belongs to the day on which the plan starts"
            self._findings.warn("no-date", message, loose[0].span, "fill in every date")
        return _with_distinct_labels(lines)

    def _indexes(self, *roles: str) -> list[int]:
        return [self._index[role] for role in roles if role in self._index]

    def _text(self, row: Row, role: str) -> str:
        text = row[self._index[role]] if role in self._index else ""
        return "" if text.lower() in _NOTHING else text

    def _note_ignored_columns(self) -> None:
        filled = {i for row in (self._header, *self._rows) for i, c in enumerate(row.cells) if c}
        if ignored := sorted(filled - set(self._index.values())):
            hint = f"the columns that count are: {', '.join(ROLES)}"
            note_ignored_columns(self._context, self._header, ignored, hint)

    def _is_no_order(self, row: Row, above: list[OrderLine]) -> bool:
        product = row[self._index["product"]]
        if self._products.candidates(product):
            return False
        if row.cells == self._header.cells:  # repeated on each page of a printed list
            return True
        labels = [product] if product else row.cells
        if any(map(says_total, labels)) or self._is_bare_total(row, above):
            self._findings.note("skipped-row", "skipping this row of totals", row.span)
            return True
        filled = [index for index, cell in enumerate(row.cells) if cell]
        is_remark = len(filled) == 1 and (not product or " " in product or product[0] == "#")
        if is_remark and filled[0] not in self._indexes(*AMOUNTS):
            message = "skipping this row, which has no product of the plant and no quantity"
            self._findings.warn("skipped-row", message, row.span)
            return True
        return False

    def _is_bare_total(self, row: Row, above: list[OrderLine]) -> bool:
        """Whether the last row holds nothing but the sum of the quantities."""
        if row is not self._rows[-1] or len(above) < 2:
            return False
        if any(self._text(row, role) for role in self._index if role not in (*AMOUNTS, "weight")):
            return False
        if any(isinstance(cell, Unsaved) and cell.startswith("=SUM") for cell in row.cells):
            return True
        try:
            kg, batches = self._amount(row)
        except AbandonedError:
            return False
        return kg == sum(x.kg or 0 for x in above) or batches == sum(x.batches or 0 for x in above)

    def _line(self, row: Row) -> OrderLine:
        self._check_cells(row)
        attempt = self._findings.attempt
        product = attempt(self._product, row)
        amount = attempt(self._amount, row)
        day = attempt(self._day, row) if self._text(row, "date") else None
        moments = {
            kind: (when, row.cell_span(self._index[role], f"{role} "))
            for role, kind in _MOMENTS.items()
            if self._text(row, role) and (when := attempt(self._when, row, role))
        }
        weight = self._weight(row) if self._text(row, "weight") else Fraction(1)
        label = " ".join(self._text(row, "order").split()) or None
        if label:
            if isinstance(row[self._index["order"]], Unsaved):
                raise row.fault(self._index["order"], "no-result", "")
            check_name(label, lambda: row.cell_span(self._index["order"]))
        if product is None or amount is None:
            raise AbandonedError
        return OrderLine(product, row.span, *amount, day, label, weight, moments)

    def _check_cells(self, row: Row) -> None:
        check_width(self._grid, self._header, row)
        for index in self._indexes(*AMOUNTS) if self._grid.delimiter == "," else ():
            # An unquoted 1,500 may push no more than an empty cell over the edge.
            is_split = row[index].isdigit() and row[index + 1][:1].isdigit()
            if is_split and len(row.cells) > len(self._header.cells):
                raise split_cell(self._grid, self._header, row)

    def _product(self, row: Row) -> str:
        column = self._index["product"]
        if self._context.program.may_declare(row[column]) and not self._products.candidates(
            row[column]
        ):
            raise AbandonedError
        return self._products.read(row, column)

    def _amount(self, row: Row) -> tuple[Fraction | None, int | None]:
        role, *more = [role for role in self._amounts if self._text(row, role)] or [""]
        if not role:
            first = self._index[self._amounts[0]]
            raise row.fault(first, "empty-cell", "this order has no quantity", "write 0 for none")
        if more:
            message = f"this row gives both `{role}` and `{more[0]}`"
            raise row.fault(self._index[more[0]], "ambiguous", message, "keep one of the two")
        column = self._columns[role]
        number, unit = self._numbers.read(row, column.index)
        unit = unit or unit_named(column.unit or "")
        if unit is None:
            what = f"`{column.unit}` is not a unit of measure" if column.unit else "it needs a unit"
            hint = "call the column `kg`, `Quantity (t)` or `batches`, or put a unit in each cell"
            raise self._header.fault(
                column.index, "no-unit", f"cannot read a quantity: {what}", hint
            )
        if kg := q.UNITS[unit].only(q.MASS):
            limits.TONNES.check(ceil(number * kg / 1000), row.cell_span(column.index))
            return number * kg, None
        if q.UNITS[unit].only(q.BATCHES) is None or number.denominator != 1:
            message = "expected a mass or a whole number of batches"
            raise row.fault(column.index, "dimension", message)
        limits.BATCHES.check(int(number), row.cell_span(column.index))
        return None, int(number)

    def _weight(self, row: Row) -> Fraction:
        column = self._index["weight"]
        number, unit = self._numbers.read(row, column)
        if unit:
            message = "`weight` is how much this order's lateness counts, and has no unit"
            raise row.fault(column, "dimension", message, "rename the column if it holds masses")
        limits.FACTOR.check(ceil(number), row.cell_span(column))
        return number

    def _day(self, row: Row) -> date:
        when = self._dates.read(row, self._index["date"])
        if when.day is None:
            raise row.fault(self._index["date"], "no-date", "this is a time of day, not a date")
        if when.clock:
            message = "the `date` column gives only the day; this time of day is not used"
            self._findings.warn("time-unused", message, when.span, "put it in `from` or `due`")
        return when.day

    def _when(self, row: Row, role: str) -> When:
        column, text = self._columns[role], self._text(row, role)
        heading_unit = unit_named(column.unit or "")
        if _DURATION.fullmatch(text) or (heading_unit and re.fullmatch(r"[\d.,' ]+", text)):
            number, unit = self._numbers.read(row, column.index)
            if minutes := q.UNITS[unit or heading_unit or "min"].only(q.DURATION):
                span = row.cell_span(column.index)
                limits.HOURS.check(ceil(number * minutes / 60), span)
                return When(
                    span, working=(ceil if role == "from" else floor)(number * minutes * 60)
                )
        when = self._dates.read(row, column.index)
        if when.day and role != "from" and text.endswith("00:00:00"):
            if role in self._whole_days:
                return replace(when, clock=None)
            message = "this is taken as the start of that day"
            self._findings.warn("midnight", message, when.span, "for its end, leave out the time")
        return when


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
