"""Rows as CSV or as a workbook. Text stays text: no cell ever becomes a formula."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from fractions import Fraction
from functools import cache
from typing import Any

from hfsdsl.plant.calendar import DAY
from hfsdsl.reports.formatting.clock import second_of_day
from hfsdsl.reports.formatting.text import decimal, printable

Cell = str | int | float | Fraction | datetime | date | None
Row = tuple[Cell, ...]

# Where the list separator is a semicolon, Excel begins a new cell at each one, quoted or not.
_FORMULA_START = re.compile(r"""(^|;)(?=[\s"]*[=+\-@])""")
_DAY_ZERO = date(1899, 12, 30).toordinal()
WIDEST_COLUMN = 60
MOST_PAGE_BREAKS = 1023  # that Excel takes

_HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#2B4560"}
_WRAPPED = {"align": "left", "valign": "top", "text_wrap": True}
_TO_FILL = {"bg_color": "#FFF8DC", "border": 1, "border_color": "#D9D9D9"}
_DATES = {datetime: "yyyy-mm-dd hh:mm", date: "ddd yyyy-mm-dd"}


@dataclass(frozen=True)
class Sheet:
    """A table with a header, and how it is shown."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    filtered: bool = True
    paged_by: int = 0  # a printed page ends where any of this many leading cells changes
    to_fill: Mapping[str, Sequence[str]] = field(default_factory=dict)  # columns, with any choices


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """In UTF-8 with a byte order mark, without which Excel garbles accents."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_csv_field, row) for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def workbook_bytes(sheets: Iterable[Sheet]) -> bytes:
    """A cell holds no time zone, so times are written as the local clock shows them."""
    from xlsxwriter import Workbook

    data = io.BytesIO()
    with Workbook(data, {"in_memory": True}) as book:
        book.set_properties({"author": "hfsdsl"})
        for sheet in sheets:
            page = book.add_worksheet(sheet.title)
            for index, title in enumerate(sheet.header):
                _write_column(book, page, sheet, index)
                _write_text(page, 0, index, printable(title), book.add_format(_HEADING))
            _lay_out(page, sheet)
    return data.getvalue()


def _csv_field(value: Cell) -> str:
    if isinstance(value, str):
        return _FORMULA_START.sub(r"\1'", printable(value))
    if isinstance(value, Fraction | float):
        return decimal(value)
    return "" if value is None else str(value)


def _write_column(book: Any, page: Any, sheet: Sheet, index: int) -> None:
    title, values = sheet.header[index], [row[index] for row in sheet.rows]
    longest = max(map(_width, set(values)), default=0)
    width = max(longest + 2, len(title) + 4)  # with room for the filter's button
    base = _WRAPPED if width > WIDEST_COLUMN or not sheet.filtered else {}
    dates = {kind: book.add_format(base | {"num_format": code}) for kind, code in _DATES.items()}
    usual, guarded = book.add_format(base), book.add_format(base | {"quote_prefix": True})

    @cache
    def text_cell(text: str) -> tuple[str, Any]:
        """A guarded cell stays text when someone edits it, too."""
        return printable(text), guarded if _FORMULA_START.match(text) else usual if base else None

    for row, value in enumerate(values, 1):
        if isinstance(value, str):
            if value:
                _write_text(page, row, index, *text_cell(value))
        elif isinstance(value, date):
            page.write_number(row, index, _day_number(value), dates[type(value)])
        elif value is not None:
            page.write_number(row, index, float(value), usual if base else None)
    if title in sheet.to_fill:
        page.set_column(index, index, _width(datetime.min) + 2, book.add_format(_TO_FILL))
        if choices := list(sheet.to_fill[title]):
            offer = {"validate": "list", "source": choices, "show_error": False}
            page.data_validation(1, index, len(values), index, offer)
    else:
        page.set_column(index, index, min(width, WIDEST_COLUMN))


def _write_text(page: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would copy this into the file as its own markup.
        page.write_rich_string(row, column, *text[:2], text[2:], *filter(None, [style]))
    else:
        page.write_string(row, column, text, style)


def _day_number(moment: date) -> float:
    """As a spreadsheet counts days, with the time of day as a fraction."""
    seconds = second_of_day(moment) if isinstance(moment, datetime) else 0
    return moment.toordinal() - _DAY_ZERO + seconds / DAY


def _width(value: Cell) -> int:
    if isinstance(value, str):
        return len(value)
    if isinstance(value, date):
        return len(_DATES[type(value)])
    return len(f"{float(value or 0):.10g}")


def _lay_out(page: Any, sheet: Sheet) -> None:
    page.freeze_panes(1, 1 if sheet.to_fill else 0)
    page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # such as an order's number
    if sheet.filtered and sheet.rows:
        page.autofilter(0, 0, len(sheet.rows), len(sheet.header) - 1)
    page.repeat_rows(0)
    page.hide_gridlines(0)  # which prints them
    page.set_landscape()
    page.fit_to_pages(1, 0)
    keys = [row[: sheet.paged_by] for row in sheet.rows]
    ends = [index + 1 for index in range(1, len(keys)) if keys[index] != keys[index - 1]]
    if len(ends) <= MOST_PAGE_BREAKS:
        page.set_h_pagebreaks(ends)
