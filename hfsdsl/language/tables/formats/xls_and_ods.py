"""Reads .xls and .ods files with calamine."""

import re
from collections.abc import Iterator
from io import BytesIO
from xml.etree.ElementTree import Element, fromstring

from hfsdsl.language import limits
from hfsdsl.language.tables.formats.sheet import Book, Sheet, as_text
from hfsdsl.language.tables.grid import Grid, NumberCell, UncalculatedCell
from hfsdsl.plant.source import Span

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_AFTER_NUMBER = re.compile(r"\d\s*([^\W\d_]+3?)\.?$")


def sheets(content: bytes, book: Book, ods_xml: bytes | None = None) -> list[Grid]:
    """The chosen sheets. Calamine gives only the values of an .ods file; its XML has the rest."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    found = fromstring(ods_xml).iter(f"{_TABLE}table") if ods_xml else ()
    tables = {table.get(f"{_TABLE}name"): table for table in found}
    _check_size(list(tables.values()), book)
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    visible = {
        each.name: each.visible == SheetVisibleEnum.Visible
        for each in workbook.sheets_metadata
        if each.typ == SheetTypeEnum.WorkSheet
    }
    grids = []
    for name in book.chosen(visible):
        source = workbook.get_sheet_by_name(name)
        limits.CELLS.check(source.total_height * source.total_width, Span(book.file))
        rows = source.to_python(skip_empty_area=False)
        sheet = Sheet(book, name, ([as_text(value) for value in row] for row in rows))
        for (top, column), (bottom, _) in source.merged_cell_ranges or ():
            sheet.merge(top + 1, bottom + 1, column)
        if ods_xml:
            _add_layout(sheet, tables[name], shows_true_units=b"display-factor" not in ods_xml)
        grids.append(sheet.grid())
    return grids


def _check_size(tables: list[Element], book: Book) -> None:
    """Calamine builds every cell up to the last, and a tiny file can repeat one without end."""
    total = 0
    for table in tables:
        filled = [(numbers, columns) for numbers, columns, _, _ in _filled_cells(table)]
        height = max((numbers[-1] for numbers, _ in filled), default=0)
        total += height * max((columns.stop for _, columns in filled), default=0)
    limits.CELLS.check(total, Span(book.file))


def _add_layout(sheet: Sheet, table: Element, shows_true_units: bool) -> None:
    """Adds merged cells, hidden rows, units in number formats and formulas without a result."""
    for numbers, columns, row, cell in _filled_cells(table):
        if row.get(f"{_TABLE}visibility", "visible") != "visible":
            sheet.hidden.update(numbers)
        unit = _AFTER_NUMBER.search("".join(cell.itertext()).strip()[-50:])
        formula = cell.get(f"{_TABLE}formula")
        for number, column in ((number, column) for number in numbers for column in columns):
            text = sheet.cell(number, column)
            if formula and not cell.get(_VALUE_TYPE) and not len(cell):
                sheet.put(number, column, UncalculatedCell(formula.removeprefix("of:")))
            elif unit and shows_true_units and isinstance(text, NumberCell):
                text.shown_unit = unit[1]
            sheet.merge(number, number + _count(cell, "rows-spanned") - 1, column)


def _filled_cells(table: Element) -> Iterator[tuple[range, range, Element, Element]]:
    """Each with the rows and columns over which it is repeated, and its row's element."""
    numbers = range(1, 1)
    for row in table.iter(f"{_TABLE}table-row"):
        numbers = range(numbers.stop, numbers.stop + _count(row, "rows-repeated"))
        columns = range(0)
        for cell in row:
            columns = range(columns.stop, columns.stop + _count(cell, "columns-repeated"))
            if len(cell) or cell.get(_VALUE_TYPE) or cell.get(f"{_TABLE}formula"):
                yield numbers, columns, row, cell


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)
