"""Statements and their parts, each of which knows its place in the file."""

import re
from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.plant.source import Span

QUOTES = '"“”„«'
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


@dataclass
class Source:
    """The text of one file, which knows the line and column of each offset."""

    file: str
    text: str

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *accumulate(len(line) + 1 for line in self._lines)]

    def span(self, start: int, length: int) -> Span:
        line = bisect_right(self._line_starts, start)
        column = start - self._line_starts[line - 1] + 1
        return Span(self.file, line, column, length, self._lines[line - 1])


@dataclass(slots=True)
class Words:
    """The words of one statement. A kind is the name of a terminal in the grammar."""

    source: Source
    kinds: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    starts: list[int] = field(default_factory=list)

    def end(self, index: int) -> int:
        return self.starts[index] + len(self.texts[index])

    def touches_next(self, index: int) -> bool:
        return 0 <= index < len(self.texts) - 1 and self.end(index) == self.starts[index + 1]

    def begins_line(self, index: int) -> bool:
        return "\n" in self.source.text[self.end(index - 1) : self.starts[index]]

    def part(self, first: int, after: int | None) -> "Words":
        cut = slice(first, after)
        return Words(self.source, self.kinds[cut], self.texts[cut], self.starts[cut])

    def text(self, first: int, last: int) -> str:
        """As written, but on one line."""
        written = self.source.text[self.starts[first] : self.end(last)]
        if "\n" not in written:
            return written
        spaced = (self.texts[i] + " " * (not self.touches_next(i)) for i in range(first, last + 1))
        return "".join(spaced).rstrip()

    def span(self, first: int, last: int) -> Span:
        text = self.text(first, last)
        span = self.source.span(self.starts[first], len(text))
        if span.text == text:
            return span
        joined = span.source_line[: span.column - 1] + text
        return Span(span.file, span.line, span.column, len(text), joined)


class Shape(NamedTuple):
    """A parse tree over word positions, which all statements with the same kinds of word share."""

    kind: str
    first: int
    last: int
    parts: tuple["Shape", ...]


class Node:
    """A statement or a part of one. Its kind is the name of a rule in the grammar."""

    __slots__ = ("body", "kind", "shape", "words")

    def __init__(self, shape: Shape, words: Words) -> None:
        self.kind = shape.kind
        self.shape = shape
        self.words = words
        self.body: Block | None = None

    @property
    def parts(self) -> list["Node"]:
        return [Node(shape, self.words) for shape in self.shape.parts]

    def __getitem__(self, index: int) -> "Node":
        return Node(self.shape.parts[index], self.words)

    def every(self, kind: str) -> list["Node"]:
        return [Node(shape, self.words) for shape in self.shape.parts if shape.kind == kind]

    def find(self, kind: str) -> "Node | None":
        return next(iter(self.every(kind)), None)

    def walk(self, kind: str) -> Iterator["Node"]:
        """The parts of a kind at any depth."""
        if self.kind == kind:
            yield self
        for part in self.parts:
            yield from part.walk(kind)

    @property
    def inside(self) -> "Block":
        return self.body or Block()

    @property
    def text(self) -> str:
        return self.words.text(self.shape.first, self.shape.last)

    @property
    def span(self) -> Span:
        return self.words.span(self.shape.first, self.shape.last)

    @property
    def name(self) -> str:
        """A single word, without its quotes."""
        return unquoted(self.words.texts[self.shape.first])

    def new_name(self) -> str:
        """The name, if it is fit to be given to something."""
        check_name(self.name, lambda: self.span)
        return self.name


@dataclass
class Block:
    """The statements of a file, or of a pair of braces."""

    statements: list[Node] = field(default_factory=list)
    is_whole: bool = True  # False if a statement was left out for a syntax error

    @cached_property
    def _by_kind(self) -> dict[str, list[Node]]:
        found: dict[str, list[Node]] = {}
        for statement in self.statements:
            found.setdefault(statement.kind, []).append(statement)
        return found

    def every(self, kind: str) -> list[Node]:
        return self._by_kind.get(kind, [])


def unquoted(word: str) -> str:
    return word[1:-1].replace('""', '"') if word[0] in QUOTES and len(word) > 1 else word


def check_name(name: str, where: Callable[[], Span]) -> None:
    if len(name) > limits.NAME_LENGTH.most:
        raise limits.NAME_LENGTH.passed(where())
    if not name.strip():
        raise FaultError("bad-name", "a name cannot be empty", where(), "put a name in the quotes")
    if _UNPRINTABLE.search(name):
        message = "a name cannot hold a tab or a control character"
        raise FaultError("bad-name", message, where(), "use a plain space")
