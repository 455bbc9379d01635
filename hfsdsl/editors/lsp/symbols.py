"""The names that a plant declares, and what the word at the cursor refers to."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from hfsdsl.editors.lsp.analysis import READING_ERRORS, Analysis, real_path
from hfsdsl.editors.lsp.cursor import cursor_at
from hfsdsl.language.expressions.names import declarations
from hfsdsl.language.sources import beside, split_sheet
from hfsdsl.language.syntax.scanner import statements
from hfsdsl.language.syntax.tree import Node, Source, Words, unquoted
from hfsdsl.plant.source import Span


class Symbol(NamedTuple):
    """A declared name. Its kind is a word such as `product`, `unit` or `let`."""

    kind: str
    node: Node


def symbols(analysis: Analysis) -> Iterator[Symbol]:
    """Every declaration, in the file and in those that it includes."""
    if analysis.program:
        yield from (Symbol(kind, node) for kind, node in declarations(analysis.program))
    for *_, statement in sorted(analysis.statements, key=len):  # a calendar's shifts come last
        if statement.kind in ("let", "shift", "calendar"):
            yield Symbol(statement.kind, statement[0])
        elif statement.kind == "people":
            yield from (Symbol("operator", name) for name in statement.every("name"))
        elif statement.kind == "order":
            yield from (Symbol("order", label[0]) for label in statement.every("label"))


def stock_symbols(analysis: Analysis) -> dict[str, Symbol]:
    """The products that recipes draw, by the name that a pin gives their batches for stock."""
    recipes = analysis.program.top.every("recipe") if analysis.program else ()
    drawn = {line[0].name for recipe in recipes for line in recipe.inside.statements}
    products = (symbol for symbol in symbols(analysis) if symbol.kind == "product")
    return {f"{each.node.name}@stock": each for each in products if each.node.name in drawn}


def symbol_at(analysis: Analysis, path: str, offset: int) -> Symbol | None:
    """A `let` may share its name with a product, so the place decides which is meant."""
    nesting = analysis.statement_at(path, offset)
    names = nesting[-1].walk("name") if nesting else ()
    name = next((n for n in names if _touches(n.words, n.shape.first, offset)), None)
    if name is None:
        return None
    namesakes = [symbol for symbol in symbols(analysis) if symbol.node.name == name.name]
    cursor = cursor_at(name.words.source.text, name.words.starts[name.shape.first])
    if not namesakes and cursor.takes("stock"):
        return stock_symbols(analysis).get(re.sub(r"/[0-9]+$", "", name.name))
    itself = [symbol for symbol in namesakes if symbol.node.span == name.span]
    return next(iter(itself or [s for s in namesakes if cursor.takes(s.kind)]), None)


def definition_at(analysis: Analysis, path: str, offset: int) -> Span | None:
    """Where the name at the cursor is declared, or the start of the file that is named there."""
    if symbol := symbol_at(analysis, path, offset):
        return symbol.node.span
    with suppress(*READING_ERRORS):
        for words, index, named in named_files(analysis.source(path)):
            if _touches(words, index, offset) and real_path(named) in analysis.paths:
                return Span(named, length=0)
    return None


def named_files(source: Source) -> Iterator[tuple[Words, int, str]]:
    """Each quoted word, with the path that it has if it names a file."""
    for words in statements(source):
        for index, kind in enumerate(words.kinds):
            if kind == "STRING":
                yield (
                    words,
                    index,
                    beside(source.file, split_sheet(unquoted(words.texts[index]))[0]),
                )


def _touches(words: Words, index: int, offset: int) -> bool:
    return words.starts[index] <= offset <= words.end(index)
