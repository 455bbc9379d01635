"""Reads the sheets of an xlsx file as text."""

import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl import load_workbook
from openpyxl.utils.cell import coordinate_to_tuple

from hfsdsl.language import limits
from hfsdsl.language.findings import FaultError
from hfsdsl.language.tables.grid import Exact, Grid, Row, Unsaved
from hfsdsl.language.text import tidy
from hfsdsl.plant.source import PlantError, Span

# openpyxl's streaming mode leaves these three out. Its other mode builds every cell of a merged
# range, however large, so they are looked up in the sheet's XML.
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+):([A-Z]+\d+)"')
_HIDDEN = re.compile(rb'<(?:\w+:)?row (?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')
_UNSAVED = re.compile(
    rb'<c (?![^<>]*t="str")[^<>]*?\br="([A-Z]+\d+)"[^<>]*>'
    rb"<f[^<>]*(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>"
)


def sheets(content: bytes, file: str, wanted: str | None) -> list[Grid]:
    """The sheet of that name or, without one, all that are not hidden."""
    try:
        with ZipFile(BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            limits.UNPACKED_BYTES.check(sum(e.file_size for e in archive.infolist()), Span(file))
            book = load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False)
            limits.SHEETS.check(len(book.worksheets), Span(file))
            reader = _SheetReader(archive, file, book.epoch.date())
            return [reader.grid(sheet) for sheet in _chosen(book.worksheets, wanted, file)]
    except (PlantError, FaultError):
        raise
    except Exception as error:  # a damaged file fails in zip, zlib, XML or openpyxl, in any way
        message = "this is not an xlsx workbook, or it is damaged"
        hint = "save it again as .xlsx or .csv"
        raise FaultError("bad-workbook", message, Span(file), hint) from error


def _chosen(all_sheets: list[Any], wanted: str | None, file: str) -> list[Any]:
    if wanted is None:
        return [sheet for sheet in all_sheets if sheet.sheet_state == "visible"]
    if named := [s for s in all_sheets if tidy(s.title).casefold() == tidy(wanted).casefold()]:
        return named
    hint = f"its sheets are: {', '.join(sheet.title for sheet in all_sheets)}"
    raise FaultError("no-sheet", f"this workbook has no sheet '{wanted}'", Span(file), hint)


class _SheetReader:
    def __init__(self, archive: ZipFile, file: str, epoch: date) -> None:
        self._archive, self._file, self._epoch = archive, file, epoch
        self._cells = 0

    def grid(self, sheet: Any) -> Grid:
        xml = self._archive.read(sheet._worksheet_path)
        limits.CELLS.check(self._cells + xml.count(b"<c "), Span(self._file))
        rows = {row.number: row for row in self._rows(sheet)}
        for reference, formula in _UNSAVED.findall(xml):
            number, column = coordinate_to_tuple(reference.decode())
            row = rows.setdefault(number, Row(self._file, number, []))
            self._put(row, column - 1, Unsaved(f"={formula.decode()}"))
        for corners in _MERGED.findall(xml):
            (top, left), (bottom, _) = (coordinate_to_tuple(corner.decode()) for corner in corners)
            self._fill_down(rows, range(top, bottom + 1), left - 1)
        hidden = set(map(int, _HIDDEN.findall(xml)))
        return Grid([rows[n] for n in sorted(rows)], sheet.title, None, self._epoch, hidden)

    def _rows(self, sheet: Any) -> Iterator[Row]:
        sheet.reset_dimensions()  # some programs state them wrongly
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            if number > limits.ROWS.most:
                raise limits.ROWS.passed(Span(self._file))
            if cells:
                self._count(len(cells))
                if any(texts := [_text(cell) for cell in cells]):
                    yield Row(self._file, number, texts)

    def _fill_down(self, rows: dict[int, Row], numbers: range, column: int) -> None:
        """A merged date or name holds for each of its rows. A quantity must not count twice."""
        self._count(len(numbers))
        text = rows[numbers.start][column] if numbers.start in rows else ""
        if text and not isinstance(text, Exact) and not re.fullmatch(r"[\d.,' ]+[a-zA-Z]*", text):
            for number in numbers[1:]:
                if number in rows:
                    self._put(rows[number], column, text)

    def _put(self, row: Row, column: int, text: str) -> None:
        missing = max(column + 1 - len(row.cells), 0)
        self._count(missing)
        row.cells.extend([""] * missing)
        row.cells[column] = text

    def _count(self, cells: int) -> None:
        self._cells += cells
        if self._cells > limits.CELLS.most:
            raise limits.CELLS.passed(Span(self._file))


def _text(cell: Any) -> str:
    value = cell.value
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int():
            return Exact(value)
        case float():
            return Exact(f"{Decimal(f'{value:.15g}'):f}")  # the digits that a spreadsheet keeps
        case datetime():
            moment = (value + timedelta(seconds=0.5)).replace(microsecond=0)
            shows_time = "h" in re.sub(r'"[^"]*"|\[[^\]]*\]', "", cell.number_format.lower())
            return str(moment if shows_time or moment.time() != time() else moment.date())
        case time():
            return _on_the_clock(datetime.combine(date.min, value) - datetime.min)
        case timedelta():
            return _on_the_clock(value)
    return tidy(str(value)).strip()


def _on_the_clock(length: timedelta) -> str:
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
