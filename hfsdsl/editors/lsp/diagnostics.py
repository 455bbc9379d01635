"""Puts each diagnostic where someone who edits the plant will see it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from hfsdsl.editors.lsp.analysis import READING_ERRORS, Analysis, real_path
from hfsdsl.editors.lsp.symbols import named_files
from hfsdsl.language.sources import split_sheet
from hfsdsl.plant.source import Diagnostic, Span


def placed(analysis: Analysis) -> Iterator[tuple[Span, Diagnostic]]:
    """Each diagnostic with a place in a plant file.

    One in a table stands on the table's name, since its rows and cells are no lines and columns.
    An error in an included file also stands on the `include` that leads there.
    """
    if not analysis.diagnostics:
        return
    mentions, included = _mentions(analysis)
    for found in analysis.diagnostics:
        span = found.span or Span(analysis.path)
        path = real_path(split_sheet(span.file)[0])
        if path in included:
            related = (r for r in found.related if real_path(r[0].file) in included)
            yield span, replace(found, related=tuple(related))
            if found.level != "error":
                continue
        message = f"{Path(span.file).name}:{span.line}:{span.column}: {found.message}"
        related_place = ((span, found.message),) if path in included else ()
        echo = replace(found, message=message, related=related_place)
        while path != analysis.path:
            mention = mentions.get(path, Span(analysis.path))
            yield mention, echo
            path = real_path(mention.file)


def _mentions(analysis: Analysis) -> tuple[dict[str, Span], set[str]]:
    """Where each file is first named, and which of the files are plant files."""
    mentions = {analysis.path: Span(analysis.path)}
    sources = [analysis.path]
    for source in sources:
        with suppress(*READING_ERRORS):
            for words, index, path in named_files(analysis.source(source)):
                real = real_path(path)
                if real in analysis.paths and real not in mentions:
                    mentions[real] = words.span(index, index)
                    if words.kinds[0] == "INCLUDE":
                        sources.append(path)
    return mentions, set(map(real_path, sources))
