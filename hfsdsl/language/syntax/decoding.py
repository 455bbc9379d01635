"""Turns files as people save them into one plain form of text."""

import codecs
import re
import unicodedata
from contextlib import suppress

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.plant.source import Span

# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 4096
_ODD_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")
_LINE_END = re.compile("[\x85\u2028\u2029]")
# Sorting a long run of accents takes quadratic time, and no script needs one.
_ACCENT_PILE = re.compile(r"([^\w\x00-\x7f]{30})(?=[^\w\x00-\x7f])")
_UTF8_ACCENT = re.compile(rb"\xc3[\x80-\xbf]")


def decode(content: bytes, file: str) -> str:
    """A file's bytes as tidy text, in whichever of the known encodings fits."""
    with suppress(UnicodeError):
        if "\0" not in (text := _decoded(content)):
            return tidy(text)
    hint = "save it as plain text, in UTF-8"
    raise FaultError("not-text", "this is not a text file", Span(file), hint)


def tidy(text: str) -> str:
    """With composed accents, ordinary spaces and one kind of line end."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text.rstrip("\x1a")
    text = _LINE_END.sub("\n", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))
    pieces = _ACCENT_PILE.split(text.rstrip("\x1a"))
    return "".join(unicodedata.normalize("NFC", piece) for piece in pieces)


def _decoded(content: bytes) -> str:
    content = content.removeprefix(codecs.BOM_UTF8)
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding)
    sample = content[:_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 8:  # in UTF-16, each ASCII character has a zero byte
        return content.decode("utf-16-be" if even > odd else "utf-16-le")
    with suppress(UnicodeError):
        return content.decode()
    if _UTF8_ACCENT.search(content):  # UTF-8, with lines pasted in from an older file
        return "".join(map(_either, content.splitlines(keepends=True)))
    return content.decode("cp1252")


def _either(line: bytes) -> str:
    try:
        return line.decode()
    except UnicodeError:
        return line.decode("cp1252")
