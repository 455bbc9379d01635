"""Turns a file into grids of text. Its content tells its format; its name often lies."""

import re
from collections.abc import Iterable

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.syntax.decoding import decode
from hfsdsl.language.tables.formats.delimited import splittings
from hfsdsl.language.tables.grid import Grid
from hfsdsl.plant.source import Span

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_MARKUP = {
    "a web page (HTML)": re.compile(
        r"\s*(?:mime-version:|(?:<[^<>]*>\s*){0,3}<(?:!doctype html|html|table|head|meta|body)\b)"
    ),
    "an XML file": re.compile(r"\s*<(?:\?xml|workbook)\b"),
}


def grids_of(content: bytes, file: str, sheet: str | None) -> Iterable[Grid]:
    """A workbook's sheets, or the ways to split a text file."""
    if content.startswith(_WORKBOOK_MARKS):
        from hfsdsl.language.tables.formats.workbook import sheets

        return sheets(content, file, sheet)
    text = decode(content, file)
    for kind, mark in _MARKUP.items():
        if mark.match(text[:2000].lower()):
            hint = "open it in a spreadsheet program, and save it as .xlsx or .csv"
            message = f"this is {kind}, not a workbook or a CSV file"
            raise FaultError("bad-workbook", message, Span(file), hint)
    if sheet is not None:
        message = f"this is a text file, so it has no sheet '{sheet}'"
        raise FaultError("bad-workbook", message, Span(file), f"leave out #{sheet}")
    return splittings(text, file)
