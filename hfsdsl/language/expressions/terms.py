"""Reads an expression as a weighted sum of the plan's terms."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, nearest
from hfsdsl.language.expressions.constants import FREE_TERMS, PLAIN_TERMS, TERM_WORDS
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when, refuse_local_date
from hfsdsl.language.quantities import Dimension, Quantity
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.expressions import MAKESPAN, Event, Kind, Term
from hfsdsl.plant.ir import Unit

_EVENTS: dict[str, Event] = {"start": "start", "end": "end", "release": "release"}
_FUNCTIONS = ("sum", "max", "min", "count")
_DIMENSIONS = {Kind.COUNT: q.BATCHES, Kind.BATCHES: q.BATCHES}


@dataclass(frozen=True)
class Piece:
    """A term with its weight or, without a term, a constant."""

    weight: Fraction
    term: Term | None
    dimension: Dimension
    node: Node


@dataclass(frozen=True)
class TermReader:
    """Reads an objective or one side of a requirement into weighted terms."""

    context: Context
    timeline: Timeline
    units: Mapping[str, Unit]
    surplus: Dimension = q.MASS
    days_end: bool = True  # whether a bare date means the end of that day

    def pieces(self, node: Node) -> list[Piece]:
        values = self.context.values
        if values.moment(node):
            seconds = self.timeline.seconds(read_when(node, values, ends=True), ends=self.days_end)
            return [Piece(Fraction(seconds, 60), None, q.DURATION, node)]
        refuse_local_date(node)
        if not self._varies(node):
            amounts = values.value(node).amounts
            return [Piece(amount, None, dimension, node) for dimension, amount in amounts.items()]
        match node.kind:
            case "group" | "plus":
                return self.pieces(node[0])
            case "negative" | "minus":
                return negated(self.pieces(node[0]))
            case "sum":
                found = [self.context.findings.attempt(self.pieces, part) for part in node.parts]
                if None in found:
                    raise AbandonedError
                return [piece for pieces in found for piece in pieces or ()]
            case "product":
                return self._product(node)
        term = self._term(node)
        dimensions = {**_DIMENSIONS, Kind.SURPLUS: self.surplus}
        return [Piece(Fraction(1), term, dimensions.get(term.kind, q.DURATION), node)]

    def _varies(self, node: Node) -> bool:
        """Whether a part holds a term or a moment, which plain arithmetic cannot take."""
        if node.kind == "name":
            word = node.text.lower()
            if word in FREE_TERMS and node.name in self.context.values.declared:
                return bool(self.context.values.moment(node))
            return word in TERM_WORDS - {"min"} or bool(self.context.values.moment(node))
        return node.kind in ("call", "selection", "moment") or any(map(self._varies, node.parts))

    def _product(self, node: Node) -> list[Piece]:
        parts = node.parts
        first, *others = [part for part in parts if self._varies(part)]
        if others or first.kind == "divided":
            culprit = (others or [first])[0]
            verb = "divides by" if culprit.kind == "divided" else "multiplies a term by"
            message = f"this {verb} a term, which is not convex"
            hint = "multiply or divide only by a constant"
            raise FaultError("not-convex", message, culprit[0].span, hint)
        pieces = self.pieces(first[0] if first.kind == "times" else first)
        for index, part in enumerate(parts):
            if part is not first:
                values = self.context.values
                factor = values.factor(part, parts[index - 1]) if index else values.value(part)
                pieces = list(_scaled(pieces, factor, part))
        return pieces

    def _term(self, node: Node) -> Term:
        word = node.name.lower()
        if node.kind == "name" and word in (*PLAIN_TERMS, *FREE_TERMS):
            return MAKESPAN if word == "makespan" else Term(Kind(word))
        if node.kind == "selection" and word == "waiting":
            return reduce(self._narrowed, node.parts[1:], Term(Kind.WAITING))
        if node.kind == "selection" and word in (*PLAIN_TERMS, *FREE_TERMS):
            message = f"`{word}` is one number for the whole plan, and takes no names"
            raise FaultError("bad-term", message, node.span, "remove the brackets")
        if node.kind in ("quantity", "percentage"):
            raise FaultError("dimension", "a term takes no unit", node.span)
        if node.kind != "call":
            inner = node.text if word in (*_EVENTS, "steps") else "end[packing]"
            around = "count" if word == "steps" else "max"
            message = f"{node.text} is not one number by itself"
            raise FaultError("bad-term", message, node.span, f"for example: {around}({inner})")
        if word not in _FUNCTIONS:
            meant = nearest(word, _FUNCTIONS)
            hint = f"did you mean `{meant}`?" if meant else "use sum, max, min or count"
            raise FaultError("bad-term", f"there is no function `{word}`", node[0].span, hint)
        inside = node[1]
        event = inside.name.lower() if inside.kind in ("name", "selection") else None
        if event not in (("steps",) if word == "count" else _EVENTS):
            wanted = "steps[…]" if word == "count" else "one of start[…], end[…] and release[…]"
            hint = f"for example: {word}({'steps' if word == 'count' else 'end'}[packing])"
            raise FaultError("bad-term", f"`{word}` takes {wanted}", inside.span, hint)
        term = Term(Kind(word), _EVENTS.get(event or "", "end"))
        return reduce(self._narrowed, inside.parts[1:], term)

    def _narrowed(self, term: Term, name: Node) -> Term:
        names = self.context.names
        kind = names.kind(name, "stage", "unit", "product", "family")
        if kind in ("product", "family"):
            matching = names.set(name) & (
                names.everything if term.products is None else term.products
            )
            was_empty, term = term.products == frozenset(), replace(term, products=matching)
        else:
            named = (n for n, unit in self.units.items() if name.name in (n, unit.stage))
            matching = frozenset(n for n in named if term.units is None or n in term.units)
            was_empty, term = term.units == frozenset(), replace(term, units=matching)
        if not matching and not was_empty:
            message = f"no step matches both {name.text} and the names before it"
            hint = "a step must match every name; for several, write several terms or a family"
            self.context.findings.warn("never-applies", message, name.span, hint)
        return term


def negated(pieces: list[Piece]) -> list[Piece]:
    return [replace(piece, weight=-piece.weight) for piece in pieces]


def _scaled(pieces: list[Piece], factor: Quantity, node: Node) -> Iterator[Piece]:
    if len(factor.amounts) > 1:
        raise FaultError("dimension", f"cannot multiply a term by {factor}", node.span)
    [(dimension, amount)] = factor.amounts.items()
    for piece in pieces:
        weight = piece.weight * amount
        if max(abs(weight.numerator), weight.denominator) >= 10**limits.EXACT_DIGITS.most:
            raise limits.EXACT_DIGITS.passed(node.span)
        yield replace(piece, weight=weight, dimension=piece.dimension.times(dimension))
