"""Order lines as a plant file or a table gives them, before the calendar is known."""

from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.context import Context
from hfsdsl.language.findings import AbandonedError, FaultError
from hfsdsl.language.moments import When, read_date, read_when
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class OrderLine:
    product: str
    span: Span
    kg: Fraction | None
    batches: int | None
    day: date | None = None
    label: str | None = None
    weight: Fraction = Fraction(1)
    # By "since", "due" and "deadline": the moment, and the clause that gives it.
    moments: dict[str, tuple[When, Span]] = field(default_factory=dict)


def block_date(context: Context, block: Node) -> date | None:
    day = block.find("date")
    return context.findings.attempt(read_date, day) if day else None


def block_lines(context: Context, block: Node) -> list[OrderLine]:
    day = block_date(context, block)
    lines = (context.findings.attempt(_line, context, n, day) for n in block.inside.statements)
    return [line for line in lines if line]


def _line(context: Context, node: Node, day: date | None) -> OrderLine:
    attempt, values = context.findings.attempt, context.values
    product = attempt(context.names.one, node[0], "product")
    amount = attempt(_amount, context, node[1])
    moments = {}
    for kind in ("since", "due", "deadline"):
        clause = context.single(node.every(kind))
        if clause and (when := attempt(read_when, clause[0], values, ends=kind != "since")):
            moments[kind] = (when, clause.span)
    label, weight = context.single(node.every("label")), context.single(node.every("weight"))
    if weight and not node.find("due"):
        context.never_applies(weight, "a weight counts lateness, and this order has no `due`")
    name = label[0].new_name() if label else None
    factor = values.number(weight[0]) if weight else Fraction(1)
    if product is None or amount is None:
        raise AbandonedError
    return OrderLine(product, node.span, *amount, day, name, factor, moments)


def _amount(context: Context, node: Node) -> tuple[Fraction | None, int | None]:
    value = context.values.value(node)
    if value.only(q.BATCHES) is not None:
        return None, context.values.whole(node, limits.BATCHES, q.BATCHES)
    if value.only(q.MASS) is not None:
        return context.values.kilograms(node), None
    if node.kind in ("number", "name") and value.only(q.NUMBER) is not None:
        hint = f"write {node.text} kg, {node.text} t or {node.text} batches"
        raise FaultError("no-unit", f"{node.text} needs a unit", node.span, hint)
    message = f"expected a mass or a number of batches, but this is {value}"
    raise FaultError("dimension", message, node.span, "write it like 500 kg or 2 batches")
