"""Reads xlsx files with openpyxl, which, unlike calamine, tells each cell's number format."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import lru_cache
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple

from hfsdsl.language import limits
from hfsdsl.language.tables.formats.sheet import Book, Sheet, as_text
from hfsdsl.language.tables.grid import Grid, NumberCell, UncalculatedCell
from hfsdsl.plant.source import Span

# openpyxl's streaming mode leaves these three out. Its other mode builds every cell of a merged
# range, however large, so they are looked up in the sheet's XML.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_FORMULA = re.compile(
    rb'<(?:\w+:)?c (?![^<>]*t="str")[^<>]*?\br="([A-Z]+\d+)"[^<>]*>\s*'
    rb"<(?:\w+:)?f\b[^<>]*>([^<]*)"
)
_TO_BE_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].')


def sheets(content: bytes, book: Book) -> list[Grid]:
    """The chosen sheets of an xlsx file."""
    content = _transitional(content)
    workbook = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    visible = {sheet.title: sheet.sheet_state == "visible" for sheet in workbook.worksheets}
    with ZipFile(BytesIO(content)) as archive:
        settings = (name for name in archive.namelist() if name.endswith("workbook.xml"))
        is_stale = any(_TO_BE_CALCULATED.search(archive.read(name)) for name in settings)
        grids = [_grid(workbook[name], archive, book, is_stale) for name in book.chosen(visible)]
    return [replace(grid, epoch=workbook.epoch.date()) for grid in grids]


def _transitional(content: bytes) -> bytes:
    """A strict file under the usual namespaces, which are all that keeps openpyxl from it."""
    with ZipFile(BytesIO(content)) as archive:
        names = archive.namelist()
        if not any(_STRICT.search(archive.read(name)) for name in names if name.endswith(".rels")):
            return content
        with ZipFile(converted := BytesIO(), "w") as copy:
            for name in names:
                usual = rb"http://schemas.openxmlformats.org/\1/2006/"
                copy.writestr(name, _STRICT.sub(usual, archive.read(name)))
    return converted.getvalue()


def _grid(source: Any, archive: ZipFile, book: Book, is_stale: bool) -> Grid:
    xml = archive.read(source._worksheet_path)
    limits.CELLS.check(book.cells + xml.count(b"<c "), Span(book.file))
    source.reset_dimensions()  # some programs state them wrongly
    sheet = Sheet(book, source.title, ([_text(cell) for cell in row] for row in source.iter_rows()))
    _mark_formulas(sheet, xml, is_stale)
    for corners in _MERGED.findall(xml):
        (top, column), (bottom, _) = map(_place, corners)
        sheet.merge(top, bottom, column)
    sheet.hidden.update(map(int, _HIDDEN.findall(xml)))
    return sheet.grid()


def _mark_formulas(sheet: Sheet, xml: bytes, is_stale: bool) -> None:
    """Programs that write formulas without calculating them store no result, or 0.

    There are two signs of such a 0: the file asks to be calculated when it is opened, and no
    formula has another result. With only one of them, it may be a true 0.
    """
    formulas = {_place(reference): text for reference, text in _FORMULA.findall(xml)}
    all_zero = all(sheet.cell(*place) in ("", "0") for place in formulas)
    for place, formula in formulas.items():
        result = sheet.cell(*place)
        if not result or (is_stale and all_zero):
            sheet.put(*place, UncalculatedCell(f"={formula.decode()}"))
        elif isinstance(result, NumberCell) and result == "0":
            result.is_doubtful = is_stale or all_zero


def _place(reference: bytes) -> tuple[int, int]:
    number, column = coordinate_to_tuple(reference.decode())
    return number, column - 1


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    codes, literal = _number_format(cell.number_format)
    text = as_text(cell.value, shows_time="h" in codes)
    if isinstance(text, NumberCell) and literal:
        thousands = re.search(r"[0#?](,*)[^0#?]*$", codes)
        text.shown_unit = literal
        text.shown_scale = Fraction(1, 1000 ** len(thousands[1]) if thousands else 1)
    return text


@lru_cache(maxsize=256)
def _number_format(number_format: str) -> tuple[str, str]:
    """The codes with which a format shows a positive number, and the text that it adds."""
    section = number_format.partition(";")[0]
    literal = "".join("".join(parts) for parts in _LITERAL.findall(section))
    codes = _LITERAL.sub("", section).lower()
    unquoted = re.search(r"[0#?,] ?([a-z]+)$", codes)
    return codes, literal.strip() or (unquoted[1] if unquoted else "")
