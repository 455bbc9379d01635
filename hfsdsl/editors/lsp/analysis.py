"""Reads a plant as `check` does, but from the editor's buffers, and keeps what a faulty one has."""

import os
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property

from hfsdsl.api.checking import findings_on_demand
from hfsdsl.language import limits
from hfsdsl.language.assembly import assemble, context_of
from hfsdsl.language.diagnostics.findings import AbandonedError, Findings
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.sources import Files
from hfsdsl.language.syntax.decoding import decode
from hfsdsl.language.syntax.includes import Program
from hfsdsl.language.syntax.tree import Block, Node, Source
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic, PlantError, Span

Nesting = tuple[Node, ...]  # a statement, after those in whose blocks it stands
READING_ERRORS = (AbandonedError, PlantError)  # which the diagnostics report


class BufferedFiles(Files):
    """Files in which an open buffer, given by its real path, stands in for the disk."""

    def __init__(self, buffers: Mapping[str, str]) -> None:
        super().__init__()
        self._buffers = buffers

    def read(self, path: str, named_at: Span | None) -> bytes:
        if path not in self.contents and (real := real_path(path)) in self._buffers:
            content = self._buffers[real].encode(errors="replace")
            limits.BYTES.check(len(content), named_at or Span(path))
            self.contents[path], self.identities[path] = content, real
        return super().read(path, named_at)


class Analysis:
    """One file with all that it includes. `plant` is None if it has errors."""

    def __init__(self, path: str, buffers: Mapping[str, str]) -> None:
        self.path = path
        self.files = BufferedFiles(buffers)
        self.program: Program | None = None
        self.plant: Plant | None = None
        self.diagnostics = self._check()

    @cached_property
    def paths(self) -> set[str]:
        """The real paths of the files that were read."""
        return {self.path, *self.files.identities.values()}

    @cached_property
    def context(self) -> Context | None:
        """The names and values, unless there are too many errors to work them out."""
        with suppress(*READING_ERRORS):
            if self.program:
                return context_of(self.program, self.files, Findings(), {})
        return None

    @cached_property
    def statements(self) -> list[Nesting]:
        return list(_nestings(self.program.top, ())) if self.program else []

    def source(self, path: str) -> Source:
        return Source(path, decode(self.files.read(path, None), path))

    def statement_at(self, path: str, offset: int) -> Nesting | None:
        for nesting in self.statements:
            words = nesting[-1].words
            is_inside = words.starts[0] <= offset <= words.end(-1)
            if is_inside and self.files.identities[words.source.file] == path:
                return nesting
        return None

    def _check(self) -> tuple[Diagnostic, ...]:
        findings = Findings()
        try:
            self.program = Program(self.source(self.path), self.files, findings)
            self.plant = plant = assemble(self.program, self.files, findings, {}, None, False)
        except PlantError as error:
            return error.diagnostics
        except AbandonedError as fault:
            with suppress(PlantError):  # it is the last error that is shown
                findings.add(fault)
            return findings.failure().diagnostics
        return (*plant.warnings, *findings_on_demand(plant))


def real_path(path: str) -> str:
    """The same for all paths to one file."""
    return path if "\0" in path else os.path.realpath(path)


def _nestings(block: Block, outer: Nesting) -> Iterator[Nesting]:
    for statement in block.statements:
        yield (*outer, statement)
        yield from _nestings(statement.inside, (*outer, statement))
