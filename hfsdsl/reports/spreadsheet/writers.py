"""Rows as CSV or as a workbook. Text stays text: no cell ever becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import TYPE_CHECKING

from hfsdsl.reports.formatting.text import plain

if TYPE_CHECKING:
    from openpyxl.cell import Cell as SheetCell
    from openpyxl.worksheet.worksheet import Worksheet

Cell = str | int | float | Fraction | datetime | date | None

# Where the list separator is a semicolon, Excel begins a new cell at each one, quoted or not.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")
_EXCEL_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
WIDEST_COLUMN = 60


@dataclass(frozen=True)
class Sheet:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    filtered: bool = True
    paged_by: int = 0  # a printed page ends where any of this many leading cells changes


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """In UTF-8 with a byte order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_field, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "hfsdsl"
    for sheet in sheets:
        page = book.create_sheet(sheet.title)
        for row, values in enumerate((sheet.header, *sheet.rows), 1):
            for column, value in enumerate(values, 1):
                if value is not None and value != "":
                    _fill(page.cell(row, column), value)
        _style(page, sheet)
        _prepare_for_print(page, sheet)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def _csv_field(value: Cell) -> str:
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", plain(value))
    if isinstance(value, Fraction | float):
        return f"{float(value):.9f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value)


def _fill(cell: "SheetCell", value: Cell) -> None:
    if isinstance(value, str):
        cell.value = _EXCEL_ESCAPE.sub("_x005F_", plain(value))
        cell.data_type = "s"
        if _FORMULA_START.match(value):
            cell.quotePrefix = True  # stays text when someone edits the cell, too
    elif isinstance(value, date):
        cell.value = value
        cell.number_format = "yyyy-mm-dd hh:mm" if isinstance(value, datetime) else "ddd yyyy-mm-dd"
    else:
        cell.value = float(value) if isinstance(value, Fraction) else value


def _style(page: "Worksheet", sheet: Sheet) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    for index, (title, *cells) in enumerate(page.iter_cols(), 1):
        title.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
        title.fill = PatternFill("solid", fgColor="2B4560")
        longest = max((len(str(cell.value or "")) for cell in cells), default=0)
        width = max(longest + 3, len(str(title.value)) + 5)  # with room for the filter's button
        page.column_dimensions[get_column_letter(index)].width = min(width, WIDEST_COLUMN)
        if width > WIDEST_COLUMN or not sheet.filtered:
            for cell in cells:
                cell.alignment = Alignment(horizontal="left", vertical="top", wrap_text=True)
    page.freeze_panes = "A2"
    if sheet.filtered and sheet.rows:
        page.auto_filter.ref = page.dimensions


def _prepare_for_print(page: "Worksheet", sheet: Sheet) -> None:
    from openpyxl.worksheet.pagebreak import Break
    from openpyxl.worksheet.properties import PageSetupProperties

    page.print_title_rows = "1:1"
    page.print_options.gridLines = True
    page.page_setup.orientation = "landscape"
    page.page_setup.fitToHeight = 0
    page.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    keys = [row[: sheet.paged_by] for row in sheet.rows]
    ends = [index + 1 for index in range(1, len(keys)) if keys[index] != keys[index - 1]]
    if len(ends) <= 1023:  # Excel takes no more page breaks
        for row in ends:
            page.row_breaks.append(Break(id=row))
