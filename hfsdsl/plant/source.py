"""Places in users' files, and what we have to say about them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, order=True)
class Span:
    """A stretch of one line. Lines and columns count from 1; in a table, rows and cells."""

    file: str
    line: int = 1
    column: int = 1
    length: int = 1
    source_line: str = ""

    @property
    def text(self) -> str:
        return self.source_line[self.column - 1 : self.column - 1 + self.length]

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """An error, a warning or a note for the user, with its place and a way to mend it."""

    code: str
    message: str
    span: Span | None = None
    hint: str | None = None
    related: tuple[tuple[Span, str], ...] = ()
    level: Literal["error", "warning", "note"] = "error"

    def __str__(self) -> str:
        place = f"{self.span}: " if self.span else ""
        return f"{place}{self.level}: {self.message}"


class PlantError(Exception):
    """Bad input of any kind: a plant, a table, a saved plan or an option."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))
