"""Puts statements into their blocks, and carries on after one that is wrong."""

from dataclasses import dataclass

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError, Findings, nearest
from hfsdsl.language.syntax import grammar, mistakes
from hfsdsl.language.syntax.decoding import tidy
from hfsdsl.language.syntax.grammar import CLOSE, OPEN, Place
from hfsdsl.language.syntax.scanner import statements, unclosed_braces
from hfsdsl.language.syntax.tree import Block, Node, Shape, Source, Words, unquoted
from hfsdsl.plant.source import Span

_OPENS = {place.name: place for place in Place if place not in (Place.PLANT, Place.TABLE)}


@dataclass
class _Open:
    """A block whose closing brace is still to come."""

    place: Place | None  # None in a block of no known kind
    block: Block
    head: Words | None = None
    is_kept: bool = True


class Parser:
    """Turns the text of files into blocks of statements."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._breaks = self._orders = 0
        # Words of statements that were left out. Any of them may have been a declaration.
        self.doubtful: set[str] = set()

    def file(self, source: Source) -> Block:
        self._breaks += sum(map(source.text.count, "\n;{}"))
        limits.BREAKS.check(self._breaks, Span(source.file))
        unclosed = unclosed_braces(source)
        stack = [_Open(Place.PLANT, Block())]
        for words in statements(source):
            if words.kinds[0] == CLOSE:
                unclosed += self._close(stack, words)
                continue
            shape = _shape(stack[-1].place, words)
            if not shape and (cut := _swallowed_line(stack[-1].place, words)):
                self._findings.add(mistakes.dangling(words.part(0, cut)))
                self._leave_out(stack[-1], words.part(0, cut), is_wrong=False)
                words = words.part(cut, None)
                shape = _shape(stack[-1].place, words)
            while not shape and unclosed > 0 and _fits_further_out(stack, words):
                self._never_closed(stack.pop(), words)
                unclosed -= 1
                shape = _shape(stack[-1].place, words)
            if not shape and unclosed < 0 and (place := _opens_without_brace(stack[-1], words)):
                self._leave_out(stack[-1], words)
                stack.append(_Open(place, Block(), words, is_kept=False))
                unclosed += 1
            else:
                self._add(stack, words, shape)
        while len(stack) > 1:
            self._never_closed(stack.pop(), None)
        return stack[0].block

    def _add(self, stack: list[_Open], words: Words, shape: Shape | None) -> None:
        here = stack[-1]
        if here.place is Place.DEMAND:
            self._orders += 1
            if self._orders > limits.ORDERS.most:
                raise limits.ORDERS.passed(words.span(0, 0))
        body = Block() if words.kinds[-1] == OPEN else None
        if shape and here.is_kept:
            node = Node(shape, words)
            node.body = body
            here.block.statements.append(node)
        else:
            self._leave_out(here, words, is_wrong=not shape)
        if body:
            limits.NESTING.check(len(stack), words.span(0, 0))
            stack.append(_Open(_place_opened(words), body, words, here.is_kept and bool(shape)))

    def _leave_out(self, here: _Open, words: Words, is_wrong: bool = True) -> None:
        here.block.is_whole = False
        self.doubtful.update(map(unquoted, words.texts))
        if is_wrong and here.place:
            self._findings.add(mistakes.explain(here.place, words))

    def _close(self, stack: list[_Open], words: Words) -> int:
        """How many braces were too many."""
        if len(stack) > 1:
            stack.pop()
            return 0
        self._findings.error(
            "stray-brace", "this `}` closes nothing", words.span(0, 0), "remove it"
        )
        return 1

    def _never_closed(self, block: _Open, before: Words | None) -> None:
        assert block.head is not None
        last = len(block.head.kinds) - 1
        where = f"before line {before.span(0, 0).line}" if before else "at the end of the block"
        message = "this block is never closed"
        self._findings.error(
            "open-block", message, block.head.span(last, last), f"add `}}` {where}"
        )


def lone_value(text: str, origin: str) -> Node:
    """A value that comes from an option or a cell, not from a statement."""
    found = list(statements(source := Source(origin, tidy(text))))
    if len(found) != 1:
        span = source.span(0, max(len(source.text.partition("\n")[0]), 1))
        raise FaultError("syntax", "expected one value here", span)
    words = found[0]
    words.kinds[:0], words.texts[:0], words.starts[:0] = ["START"], [""], [0]
    if shape := _shape(Place.PLANT, words):
        return Node(shape, words)[0]
    raise mistakes.explain(Place.PLANT, words)


def _shape(place: Place | None, words: Words) -> Shape | None:
    parsed = place and grammar.parse(place, tuple(words.kinds))
    return parsed if isinstance(parsed, Shape) else None


def _swallowed_line(place: Place | None, words: Words) -> int | None:
    """Where a whole statement begins that a stray comma or sign has joined to the line above."""
    starts = (index for index in range(len(words.kinds) - 1, 0, -1) if words.begins_line(index))
    last = next(starts, None)
    return last if last and _shape(place, words.part(last, None)) else None


def _fits_further_out(stack: list[_Open], words: Words) -> bool:
    return any(_shape(place, words) for place in {outer.place for outer in stack[:-1]})


def _opens_without_brace(here: _Open, words: Words) -> Place | None:
    if here.place and isinstance(grammar.parse(here.place, (*words.kinds, OPEN)), Shape):
        return _place_opened(words)
    return None


def _place_opened(head: Words) -> Place | None:
    if head.kinds[1:3] == ["FROM", "STRING"]:
        return Place.TABLE
    keyword = head.kinds[0] if head.kinds[0] in _OPENS else nearest(head.texts[0][:20], _OPENS)
    return _OPENS.get(keyword or "")
