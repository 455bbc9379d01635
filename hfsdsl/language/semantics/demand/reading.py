"""Gathers the order lines of `demand` blocks and of tables."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import read_date, read_when
from hfsdsl.language.semantics.demand.order_line import OrderLine
from hfsdsl.language.semantics.materials.measures import Use
from hfsdsl.language.syntax.tree import Node
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.plant.ir import Predecessor


@dataclass
class OrderLines:
    """The order lines of a whole plant, and the dates of its blocks."""

    lines: list[OrderLine] = field(default_factory=list)
    dates: set[date] = field(default_factory=set)
    replaced_day: date | None = None  # the first of the blocks that a table replaces
    is_whole: bool = True

    def uses(self) -> Iterator[Use]:
        """The measures in which products are ordered."""
        return (Use(line.product, line.measure, line) for line in self.lines if line.amount)


def read_demand(context: Context, table: TableRequest | None) -> OrderLines:
    """From a table if one is given, else from the plant's own statements."""
    findings = context.findings
    demand = OrderLines()
    for statement in context.program.top.statements:
        if statement.kind == "demand":
            written = statement.find("date")
            day = findings.attempt(read_date, written) if written else None
            demand.is_whole &= bool(day or not written)
            demand.dates.update(filter(None, [day]))
            orders = statement.inside.statements if table is None else []
            demand.lines += filter(None, (findings.attempt(_line, context, o, day) for o in orders))
        elif statement.kind == "demand_table" and table is None:
            _add_table(context, demand, TableRequest.of_statement(context, statement))
    if table is not None:
        demand = OrderLines(replaced_day=min(demand.dates, default=None), is_whole=demand.is_whole)
        _add_table(context, demand, table)
        _note_replaced_orders(context, table)
    return demand


def _note_replaced_orders(context: Context, table: TableRequest) -> None:
    top = context.program.top
    blocks = [block for block in top.every("demand") if block.inside.statements]
    if own := blocks + top.every("demand_table"):
        message = f"the plant's own orders are left out, since '{table.path}' takes their place"
        hint = "to plan both, name the table in the plant with `demand from`"
        context.findings.note("replaced-orders", message, own[0].span, hint)


def _add_table(context: Context, demand: OrderLines, table: TableRequest) -> None:
    from hfsdsl.language.tables.orders.reader import read_order_table

    lines = context.findings.attempt(read_order_table, context, table) or []
    demand.lines += lines
    demand.dates.update(line.day for line in lines if line.day)
    demand.is_whole &= not context.findings.has_errors
    limits.ORDERS.check(len(demand.lines), table.named_at)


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
    after = tuple(
        Predecessor(earlier.name, node.words.span(clause.shape.first, earlier.shape.last))
        for clause in node.every("follows")
        for earlier in clause.parts
    )
    line = OrderLine(product, node.span, None, None, day, name, factor, moments, after=after)
    units = (word.text for word in node[1].walk("unit"))
    return line.asking_for(amount, next(units, ""))


def _amount(context: Context, node: Node) -> q.Measured | int:
    """An amount, or a number of batches."""
    value = context.values.value(node)
    if value.only(q.BATCHES) is not None:
        return context.values.whole(node, limits.BATCHES, q.BATCHES)
    if value.measured():
        return context.values.measured(node)
    if node.kind in ("number", "name") and value.only(q.NUMBER) is not None:
        hint = f"write {node.text} kg, {node.text} t or {node.text} batches"
        raise FaultError("no-unit", f"{node.text} needs a unit", node.span, hint)
    message = f"expected an amount or a number of batches, but this is {value}"
    raise FaultError("dimension", message, node.span, "write it like 500 kg or 2 batches")
