"""Converts between the editor's positions and offsets in the text that the language reads.

The language drops invisible characters and composes accents. The editor keeps them, and counts
columns in the code units of an encoding, as a rule UTF-16.
"""

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate, pairwise

from lsprotocol.types import Position, Range

from hfsdsl.language.syntax.decoding import tidy
from hfsdsl.plant.source import Span

_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n|\Z)")


class Positions:
    """The positions in one text. `code_units` measures a text as the editor does."""

    def __init__(self, text: str, code_units: Callable[[str], int]) -> None:
        self._code_units = code_units
        lines = _LINE.findall(text)
        lengths = (
            # To the language, "\r\r\n" is a single line end.
            0 if line == "\r\n" and before.endswith("\r") else len(tidy(line))
            for before, line in pairwise(["", *lines[:-1]])
        )
        self._starts = [0, *accumulate(lengths)]
        self._lines = [line.rstrip("\r\n") for line in lines]
        self._tidy_starts = [0, *(found.end() for found in re.finditer("\n", tidy(text)))]
        if text and not text.endswith(("\r", "\n")):
            del self._starts[-1], self._lines[-1]  # the empty match at the end is no line

    def offset(self, position: Position) -> int:
        row = min(position.line, len(self._lines) - 1)
        before = _longest_prefix(self._lines[row], self._code_units, position.character)
        return self._starts[row] + len(tidy(before))

    def position(self, offset: int) -> Position:
        row = bisect_right(self._starts, offset) - 1
        column = offset - self._starts[row]
        before = _longest_prefix(self._lines[row], lambda text: len(tidy(text)), column)
        return Position(row, self._code_units(before))

    def range(self, span: Span) -> Range:
        """A span that runs on over several lines is cut at the end of its first."""
        start = self._tidy_starts[min(span.line, len(self._tidy_starts)) - 1] + span.column - 1
        first, last = self.position(start), self.position(start + span.length)
        line_end = Position(first.line, self._code_units(self._lines[first.line]))
        return Range(first, min(last, line_end))


def _longest_prefix(line: str, measure: Callable[[str], int], most: int) -> str:
    return line[: bisect_right(range(len(line) + 1), most, key=lambda n: measure(line[:n])) - 1]
