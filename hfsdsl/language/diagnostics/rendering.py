"""Prints diagnostics as a compiler does: the place, the line, a caret and a fix."""

import unicodedata
from collections.abc import Iterable, Iterator

from hfsdsl.plant.source import Diagnostic, Span

WIDEST = 100
BEFORE_CARET = 40


def render(diagnostics: Iterable[Diagnostic]) -> str:
    """Diagnostics as text, each with its line of source and its hint."""
    return "\n".join("".join(f"{line}\n" for line in _lines(found)) for found in diagnostics)


def _lines(diagnostic: Diagnostic) -> Iterator[str]:
    yield _visible(str(diagnostic))
    spans = [diagnostic.span, *(span for span, _ in diagnostic.related)]
    margin = max(len(str(span.line)) if span else 1 for span in spans) + 2
    if diagnostic.span:
        yield from _excerpt(diagnostic.span, "^", margin)
    for span, remark in diagnostic.related:
        yield _visible(f"  {span}: {remark}")
        yield from _excerpt(span, "-", margin)
    if diagnostic.hint:
        yield _visible(f"  hint: {diagnostic.hint}")


def _excerpt(span: Span, mark: str, margin: int) -> Iterator[str]:
    if not span.source_line.strip():
        return
    line, start = span.source_line, span.column - 1
    first = max(start - BEFORE_CARET, 0) if len(line) > WIDEST else 0
    last = first + WIDEST
    before = "…" * (first > 0) + _visible(line[first:start])
    marked = _visible(line[start : min(start + span.length, last)])
    after = _visible(line[start + span.length : last]) + "…" * (len(line) > last)
    yield f"{span.line:>{margin}} | {before}{marked}{after}".rstrip()
    yield f"{'':>{margin}} | {' ' * _width(before)}{mark * max(_width(marked), 1)}"


def _visible(text: str) -> str:
    """Without characters that would steer the terminal, or push the caret out of line."""
    spaced = text.replace("\t", "    ")
    return "".join(c if c.isprintable() or c in "\u200c\u200d" else ascii(c)[1:-1] for c in spaced)


def _width(text: str) -> int:
    shown = (c for c in text if unicodedata.category(c) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in shown)
