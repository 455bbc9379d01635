"""Reads a row's amount, with its unit from the cell, its format, its heading or another column."""

from dataclasses import dataclass
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.tables.amounts.choice import contradicts_itself, heading_unit
from hfsdsl.language.tables.cells.numbers import Numbers, unit_word
from hfsdsl.language.tables.cells.units import (
    measures_amounts,
    size_of,
    unit_in_any_language,
    unit_named,
)
from hfsdsl.language.tables.grid import NumberCell, Row
from hfsdsl.language.tables.header.columns import Column
from hfsdsl.language.tables.table import Table, content, split_cell

_UNUSABLE = ("no-unit", "unknown-unit", "dimension", "notation")


@dataclass(frozen=True)
class Amount:
    """A cell's number, and the size of the unit that it counts."""

    column: Column
    number: Fraction
    unit: q.Quantity

    def of(self, dimension: q.Dimension) -> Fraction | None:
        """In kilograms, litres, pieces or batches, if it is of that dimension."""
        size = self.unit.only(dimension)
        return None if size is None else self.number * size

    def measured(self, row: Row) -> q.Measured | None:
        """None unless it is a mass, a volume or a number of pieces."""
        if (one := self.unit.measured()) is None:
            return None
        if (size := self.number * one.size) > limits.AMOUNT.most:
            ceiling = limits.TONNES if self.of(q.MASS) else limits.AMOUNT
            raise ceiling.passed(row.cell_span(self.column.index))
        return q.Measured(size, one.measure, one.volume_unit)

    @property
    def unit_word(self) -> str:
        """The usual name of its unit, or "" for one such as 100 kg."""
        return next((word for word, size in q.UNITS.items() if size == self.unit), "")


class Amounts:
    """Reads the amounts of a table's rows from the given columns."""

    def __init__(self, table: Table, columns: list[Column], numbers: Numbers) -> None:
        self._table, self._numbers, self.columns = table, numbers, columns
        self._known: dict[int, Amount] = {}  # by row, each of which is asked for several times
        for column in filter(contradicts_itself, columns):
            heading = table.heading(column.index)
            message = f"'{heading}' could hold {heading_unit(column)} or {column.heading.unit}"
            hint = f"for {column.heading.unit}, {table.request.how_to_name('quantity', heading)}"
            raise table.header.fault(column.index, "ambiguous", message, hint)

    def filled(self, row: Row) -> list[Column]:
        return [column for column in self.columns if content(row[column.index])]

    def read(self, row: Row) -> Amount:
        """The row's one amount. Where it has several, they must agree or one must clearly win."""
        if row.number not in self._known:
            self._known[row.number] = self._read(row)
        return self._known[row.number]

    def _read(self, row: Row) -> Amount:
        if not (columns := self.filled(row)):
            message, hint = "this row has no quantity", "write 0 for none"
            raise row.fault(self.columns[0].index, "empty-cell", message, hint)
        found, faults = [], []
        for column in columns:
            try:
                found.append(self._cell(row, column))
            except FaultError as fault:
                faults.append((column, fault))
        masses = [amount for amount in found if amount.of(q.MASS)]
        for column, error in faults:
            code = error.diagnostic.code
            # Beside a mass, "4 drums" is only a remark.
            is_remark = code in _UNUSABLE and (masses or code != "notation")
            if not found or not is_remark or column.is_own:
                raise error
        found = _most_telling(found)
        if any(_outranks_batches(mass, found) for mass in masses):
            found = [amount for amount in found if amount.of(q.BATCHES) is None]
        if len(found) == 1:
            return found[0]
        best = min(found, key=lambda each: (each.column.heading.name != "kg", _last_digit(each)))
        for other in found:
            if not _agree(best, other):
                raise self._unclear(row, best.column, other.column)
        return best

    def _cell(self, row: Row, column: Column) -> Amount:
        table, index = self._table, column.index
        # An unquoted 1,500 may push no more than an empty cell over the edge.
        is_split = table.grid.delimiter == "," and row[index].isdigit()
        if is_split and row[index + 1][:1].isdigit() and len(row.cells) > len(table.header.cells):
            raise split_cell(table.grid, table.header, row)
        if index in row.merged:
            message = "this quantity is merged over several rows"
            raise row.fault(index, "merged", message, "give each row its own quantity")
        number = self._numbers.bare(row, index)
        (place, size), *others = self._stated_units(row, column)
        for other_place, other_size in others:
            if other_size != size:
                message = f"{place}, but {other_place}"
                raise row.fault(index, "two-units", message, "correct one of the two")
        return Amount(column, number, size)

    def _stated_units(self, row: Row, column: Column) -> list[tuple[str, q.Quantity]]:
        """Each place that gives the cell a unit, with the size of that unit."""
        table, cell, scale = self._table, row[column.index], Fraction(column.heading.scale)
        in_cell, in_heading = unit_word(cell), heading_unit(column)
        in_column = table.text(row, "unit")
        stated = []
        if isinstance(cell, NumberCell):
            if unit_in_any_language(in_cell):
                factor = cell.shown_scale * scale
                stated.append(("the number format says", in_cell, factor, column.index))
        elif in_cell:
            stated.append(("the cell says", in_cell, Fraction(1), column.index))
            in_heading = in_heading if scale > 1 else ""  # a unit that is typed overrides it
        if in_heading:
            stated.append(("the heading says", in_heading, scale, column.index))
        # The column of units is about the amounts that have none, if there are such.
        is_shared = all(map(heading_unit, self.columns)) and unit_named(in_column)
        if in_column and (is_shared or not heading_unit(column)):
            index = table.columns["unit"].index
            if not stated or unit_named(in_column):
                stated.append(("the unit column says", in_column, scale, index))
        if not stated:
            raise self._no_unit(row, column)
        return [
            (f"{place} {word}", self._size(row, column, word, at).scaled(by, q.NUMBER, False))
            for place, word, by, at in stated
        ]

    def _size(self, row: Row, column: Column, word: str, index: int) -> q.Quantity:
        unit = unit_named(word, column.language)
        if unit and measures_amounts(unit) and (size := size_of(unit)):
            return size
        where = self._table.header if word == heading_unit(column) else row
        naming = self._table.request.how_to_name("kg", "HEADING")
        hint = f"amounts take {q.AMOUNT_UNITS}; if another column has the mass, {naming}"
        if unit:
            message = f"expected an amount or a number of batches, but the unit is `{word}`"
            raise where.fault(index, "dimension", message, hint)
        if unit_in_any_language(word):
            message = f"`{word}` could be a metric, a short or a long ton"
            raise where.fault(index, "unclear-unit", message, "write `t` for 1000 kg, or use `lb`")
        raise where.fault(index, "unknown-unit", f"`{word}` is not a unit of measure", hint)

    def _no_unit(self, row: Row, column: Column) -> FaultError:
        table, remark = self._table, column.heading.remark
        if "unit" in table.columns:
            message = "this row's quantity has no unit"
            return row.fault(table.columns["unit"].index, "no-unit", message, "fill in the cell")
        what = f"`{remark}` is not a unit of measure" if remark else "it needs a unit"
        naming = table.request.how_to_name("kg", table.heading(column.index))
        hint = f"call the column `kg`, `Quantity (t)` or `batches`, or {naming}"
        return table.header.fault(column.index, "no-unit", f"cannot read a quantity: {what}", hint)

    def _unclear(self, row: Row, *columns: Column) -> FaultError:
        table = self._table
        first, second = sorted(column.index for column in columns)
        message = f"this row gives both `{table.heading(first)}` and `{table.heading(second)}`"
        naming = table.request.how_to_name("quantity", table.heading(first))
        return row.fault(second, "ambiguous", message, f"keep one of the two, or {naming}")


def _most_telling(found: list[Amount]) -> list[Amount]:
    """Beside a mass or batches, a volume is only a remark, and so are pieces beside a volume."""
    for dimensions in ((q.MASS, q.BATCHES), (q.VOLUME,)):
        if any(amount.of(each) for amount in found for each in dimensions):
            return [a for a in found if any(a.of(each) is not None for each in dimensions)]
    return [amount for amount in found if amount.number] or found


def _outranks_batches(mass: Amount, found: list[Amount]) -> bool:
    """Batches follow from a quantity. But a bare `kg` beside `batches` may be the size of each."""
    has_own = any(each.column.role == "batches" and each.column.is_own for each in found)
    return mass.column.role != "kg" or not has_own


def _last_digit(amount: Amount) -> Fraction:
    """How much the last digit of the number counts."""
    step = Fraction(1)
    while (amount.number / step).denominator > 1:
        step /= 10
    return step * sum(amount.unit.amounts.values())


def _agree(one: Amount, other: Amount) -> bool:
    """Whether two amounts are the same, allowing for rounding between different units."""
    (dimension,) = one.unit.amounts
    first, second = one.of(dimension), other.of(dimension)
    if first is None or second is None:
        return one.number == other.number == 0
    rounding = max(_last_digit(one) / 2, _last_digit(other) / 2, first / 100)
    return abs(first - second) <= (0 if one.unit == other.unit else rounding)
