"""Which columns hold a table's amounts, and which their unit."""

from hfsdsl.language.tables.cells.numbers import is_number, unit_word
from hfsdsl.language.tables.cells.units import measure_of, measures_amounts, size_of, unit_named
from hfsdsl.language.tables.header.columns import AMOUNTS, Column
from hfsdsl.language.tables.header.headings import Heading
from hfsdsl.language.tables.table import Table
from hfsdsl.language.tables.vocabulary import plain, words
from hfsdsl.plant.ir import Measure


def pick_amounts(table: Table) -> list[Column]:
    """The columns of which each row fills one. Gives the role `unit` to a column that fits them."""
    found = _likeliest(table)
    bare = [column for column in found if not heading_unit(column)]
    if unit := _unit_column(table, bare, found):
        table.columns["unit"] = unit
        return found
    # Beside a column of kilograms, a "Qty" without any unit counts packs.
    return [c for c in found if c.is_own or _has_unit(table, c)] or found


def heading_unit(column: Column) -> str:
    """The unit that a heading gives, as it is written there."""
    if column.role == "batches":
        return column.role
    return column.heading.name if column.role in ("kg", "volume_or_count") else column.heading.unit


def contradicts_itself(column: Column) -> bool:
    """Whether a heading has two units, like "Batches (kg)"."""
    first, second = (
        unit_named(word, column.language) for word in (heading_unit(column), column.heading.unit)
    )
    return bool(first and second and size_of(first) != size_of(second))


def _likeliest(table: Table) -> list[Column]:
    ordered = table.candidates("kg", "quantity", "batches")
    clear = [column for column in ordered if not contradicts_itself(column)]
    # A remark, as in "kg (delivered)", may make it another amount than the one that is wanted.
    simple = [column for column in clear if not column.heading.remark]
    if not any(_has_unit(table, c) and c.role != "batches" for c in simple):
        simple += [c for c in clear if c.heading.remark and heading_unit(c)]
    units = {c.index for c in table.candidates("unit") if _holds_units(table, c.index)}
    measures = [
        column
        for column in table.candidates("measure", "mass")
        if _has_unit(table, column) or column.index + 1 in units
    ]
    measures.sort(key=lambda c: measure_of(unit_named(c.heading.unit)) not in (None, Measure.MASS))
    groups = (simple, clear, ordered, table.candidates("open")[:1], measures)
    filled = (each for each in groups if any(table.filled(c.index) for c in each))
    found = next(filled, None) or next(filter(None, groups), [])
    if not any(column.role != "batches" and _is_usable(table, column) for column in found):
        found = found + table.candidates("volume_or_count")
    if found:
        return found
    index = table.candidates(*AMOUNTS)[0].index
    message = f"'{table.heading(index)}' has no unit, so it may not be the quantity"
    hint = f"if it is, {table.request.how_to_name('kg', table.heading(index))}"
    raise table.header.fault(index, "no-unit", message, hint)


def _has_unit(table: Table, column: Column) -> bool:
    cells = table.filled(column.index)
    return bool(heading_unit(column)) or any(unit_named(unit_word(cell)) for cell in cells)


def _is_usable(table: Table, column: Column) -> bool:
    has_unit = _has_unit(table, column) or bool(table.candidates("unit"))
    return has_unit and bool(table.filled(column.index))


def _unit_column(table: Table, bare: list[Column], amounts: list[Column]) -> Column | None:
    """A column called "Unit" may also hold machines, or the unit of a price or of a pack."""
    found = table.candidates("unit")
    if "unit" in table.request.columns:
        return next(iter(found), None)
    after = (bare or amounts)[0].index + 1
    found = [c for c in found if table.filled(c.index)]
    found = [c for c in found if c.index == after or not _follows_weight(table, c)]
    if not table.header[after] and _holds_units(table, after):  # as in SAP's printed lists
        found.append(Column(after, "unit", Heading("")))
    # Exports repeat one heading after each column of amounts.
    found.sort(key=lambda column: (column.precedence, column.index != after))
    known = [column for column in found if _holds_units(table, column.index)]
    if bare and not all(_has_unit(table, column) for column in bare):
        # The best one right after the amounts is theirs, even if its units are all unknown.
        return found[0] if found and found[0].index == after else next(iter(known + found), None)
    return next((each for each in known if _is_unit_of(table, each, amounts)), None)


def _follows_weight(table: Table, unit: Column) -> bool:
    before = plain(table.header[unit.index - 1]) if unit.index else ""
    return any(word in before for word in words("weights"))


def _holds_units(table: Table, index: int) -> bool:
    cells = table.filled(index)
    return 2 * sum(measures_amounts(unit_named(cell)) for cell in cells) >= len(cells) > 0


def _is_unit_of(table: Table, unit: Column, amounts: list[Column]) -> bool:
    """Whether a column of units is about amounts that state their unit already."""
    if amounts[0].is_named:
        own = measure_of(unit_named(heading_unit(amounts[0]))) or Measure.MASS
        return any(measure_of(unit_named(cell)) is own for cell in table.filled(unit.index))
    before = unit.index - 1
    if before < 0 or before in {column.index for column in (*amounts, *table.columns.values())}:
        return True
    return not any(map(is_number, table.filled(before)))
