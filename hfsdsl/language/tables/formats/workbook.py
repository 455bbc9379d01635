"""Opens a workbook with the library that suits its format."""

import warnings
from io import BytesIO
from zipfile import ZipFile

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.tables.formats.sheet import Book
from hfsdsl.language.tables.grid import Grid
from hfsdsl.plant.source import PlantError, Span

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def sheets(content: bytes, file: str, wanted: str | None) -> list[Grid]:
    """The sheet of that name or, without one, all that are not hidden."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
            return _read(content, Book(file, wanted))
    except (PlantError, FaultError, KeyboardInterrupt, SystemExit):
        raise
    # A damaged file fails in zip, zlib, XML or a library, in any way. Even a panic in Rust,
    # which is no Exception, arrives here.
    except BaseException as error:
        is_locked = _ENCRYPTED in content or "password" in str(error).lower()
        message = (
            "this workbook has a password" if is_locked else "this is damaged, or is no workbook"
        )
        hint = f"save it again as .xlsx or .csv{', without a password' * is_locked}"
        raise FaultError("bad-workbook", message, Span(file), hint) from error


def _read(content: bytes, book: Book) -> list[Grid]:
    from hfsdsl.language.tables.formats import xls_and_ods

    if not content.startswith(b"PK"):
        return xls_and_ods.sheets(content, book)
    with ZipFile(BytesIO(content)) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
        limits.UNPACKED_BYTES.check(size, Span(book.file))
        if "content.xml" in archive.namelist():
            return xls_and_ods.sheets(content, book, archive.read("content.xml"))
        if "xl/workbook.bin" in archive.namelist():
            message, hint = "the binary .xlsb format cannot be read", "save it as .xlsx or .csv"
            raise FaultError("bad-workbook", message, Span(book.file), hint)
    from hfsdsl.language.tables.formats import xlsx

    return xlsx.sheets(content, book)
