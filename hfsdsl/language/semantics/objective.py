"""The objective and the requirements, checked for their dimensions and for convexity."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.terms import Piece, TermReader, negated
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.expressions import MAKESPAN, Expression, Kind, Requirement, Term
from hfsdsl.plant.ir import Order

# The sign of the weight that makes a term bend the wrong way.
_NEVER_NEGATIVE = (Kind.TARDINESS, Kind.EARLINESS, Kind.WAITING)
_WRONG_SIGN = {Kind.MAX: -1, Kind.MIN: 1, **dict.fromkeys(_NEVER_NEGATIVE, -1)}
_TARDINESS = Term(Kind.TARDINESS)


@dataclass(frozen=True)
class Level:
    """One level of the objective, with the pieces that it was written in."""

    expression: Expression
    pieces: Sequence[Piece] = ()


def read_objective(reader: TermReader, orders: Sequence[Order]) -> list[Level]:
    statement = reader.context.program.outermost("minimize")
    if statement is None:
        late = [Level(Expression.of(_TARDINESS, "tardiness"))] * any(order.due for order in orders)
        return [*late, Level(Expression.of(MAKESPAN, "makespan"))]
    limits.LEVELS.check(len(statement.parts), statement.span)
    levels = (reader.context.findings.attempt(_level, reader, node) for node in statement.parts)
    return [level for level in levels if level]


def _level(reader: TermReader, node: Node) -> Level:
    pieces = reader.pieces(node)
    expression = _collected(pieces, node)
    _check_convex(expression, pieces, "the objective", is_equality=False)
    if not expression.terms:
        message = "this is the same for every plan, so there is nothing to minimize"
        reader.context.findings.warn("never-applies", message, node.span)
    return Level(expression, pieces)


def read_requirements(reader: TermReader) -> tuple[Requirement, ...]:
    nodes = reader.context.program.top.every("require")
    found = (reader.context.findings.attempt(_requirement, reader, node) for node in nodes)
    return tuple(requirement for requirement in found if requirement)


def _requirement(reader: TermReader, node: Node) -> Requirement:
    left, comparison, right = node.parts
    words = {part.text.lower() for part in node.walk("name")}
    is_about_starts = "start" in words and words.isdisjoint({"end", "release", "makespan"})
    reader = replace(reader, days_end=not is_about_starts)
    lower, upper = reader.pieces(left), reader.pieces(right)
    _check_dimensions(lower + upper)
    is_equality = comparison.text == "=="
    if comparison.text in (">=", "≥"):
        lower, upper = upper, lower
    pieces = lower + negated(upper)
    expression = _collected(pieces, node)
    expression = replace(expression, text=node.words.text(left.shape.first, right.shape.last))
    if is_equality and not expression.constant and len(expression.terms) == 1:
        [(_, term)] = expression.terms
        if term.kind in _NEVER_NEGATIVE:  # so this says no more than `<= 0`
            return Requirement(Expression.of(term, expression.text), False, node.span)
    _check_convex(expression, pieces, "this requirement", is_equality)
    if not expression.terms:
        holds = expression.constant == 0 if is_equality else expression.constant <= 0
        message = f"this compares constants, and holds for {'every' if holds else 'no'} plan"
        reader.context.findings.warn("never-applies", message, node.span)
    return Requirement(expression, is_equality, node.span)


def _collected(pieces: Sequence[Piece], node: Node) -> Expression:
    weights: dict[Term | None, Fraction] = defaultdict(Fraction)
    for piece in pieces:
        weights[piece.term] += piece.weight
        if abs(weights[piece.term]) > limits.FACTOR.most:
            raise limits.FACTOR.passed(piece.node.span)
        if weights[piece.term].denominator >= 10**limits.EXACT_DIGITS.most:
            raise limits.EXACT_DIGITS.passed(piece.node.span)
    terms = tuple((weight, term) for term, weight in weights.items() if term and weight)
    return Expression(terms, weights[None], node.text)


def _check_dimensions(pieces: Sequence[Piece]) -> None:
    measured = [piece for piece in pieces if piece.term or piece.dimension != q.NUMBER]
    for piece in measured:
        if piece.dimension != (first := measured[0]).dimension:
            raise FaultError(
                "dimension",
                f"{piece.node.text} is {piece.dimension}, but {first.node.text} is "
                f"{first.dimension}",
                piece.node.span,
                "both sides of a `require` must measure the same thing",
            )


def _check_convex(
    expression: Expression, pieces: Sequence[Piece], what: str, is_equality: bool
) -> None:
    for weight, term in expression.terms:
        wrong = _WRONG_SIGN.get(term.kind)
        if wrong and (is_equality or weight * wrong > 0):
            node = culprit(pieces, term, weight)
            way = "down" if term.kind is Kind.MIN else "up"
            if is_equality:
                hint = f"use `{'>=' if term.kind is Kind.MIN else '<='}` in place of `==`"
            elif term.kind is Kind.MIN:
                hint = "a `min` can only be kept high; to keep all steps early, use `max`"
            elif term.kind is Kind.WAITING:
                hint = "it can only be kept low; for a least wait, use `wait at least`"
            elif term.kind is Kind.EARLINESS:
                hint = "it can only be kept low; to end early, move the `due` or add a `deadline`"
            else:
                hint = "it can only be kept low; to keep all steps late, use `min`"
            message = f"{what} pushes {node.text} {way}, which is not convex"
            raise FaultError("not-convex", message, node.span, hint)


def culprit(pieces: Sequence[Piece], term: Term, weight: Fraction) -> Node:
    """Where a term is written with the sign that it has in the sum."""
    return next(piece.node for piece in pieces if piece.term == term and piece.weight * weight > 0)
