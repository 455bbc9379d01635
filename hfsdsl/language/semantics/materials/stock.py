"""What is on hand or arrives, the room for it, and how long it keeps."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import floor, inf

from hfsdsl.language import limits
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.semantics.materials.measures import Measuring, Use
from hfsdsl.language.semantics.materials.stock_line import StockLine
from hfsdsl.language.syntax.tree import Node
from hfsdsl.language.tables.request import TableRequest
from hfsdsl.plant.ir import Limit, Order, Receipt, Room, Stock


class StockStatements:
    """All `stock` statements."""

    def __init__(self, context: Context, timeline: Timeline) -> None:
        self._context, self._timeline = context, timeline
        self._lines: list[StockLine] = []
        self._rooms: dict[str, StockLine] = {}
        self._keeps: dict[str, Limit] = {}
        self._firsts: dict[tuple[str, str], Node] = {}
        for statement in context.program.top.statements:
            for node in statement.inside.statements if statement.kind == "stock" else ():
                context.findings.attempt(self._read, node)
            if statement.kind == "stock_table":
                self._lines += context.findings.attempt(_read_table, context, statement) or ()
            if len(self._lines) > limits.STOCK_LINES.most:
                raise limits.STOCK_LINES.passed(statement.span)
        self.in_units = self._in_units()

    def uses(self) -> Iterator[Use]:
        lines = (*self._lines, *self._rooms.values())
        return (Use(line.item, line.amount.measure, line, line.amount) for line in lines)

    def converted(self, measuring: Measuring) -> dict[str, Stock]:
        def amount(line: StockLine) -> Fraction:
            return measuring.amount(line.item, line.amount, line) or Fraction(0)

        receipts = defaultdict(list)
        for line in self._lines:
            clock = self._context.findings.attempt(self._entry, line) or 0
            receipts[line.item].append(Receipt(amount(line), line.span, clock, line.unit))
        rooms = {item: Room(amount(line), line.span) for item, line in self._rooms.items()}
        return {
            item: Stock(
                tuple(sorted(receipts[item], key=lambda receipt: receipt.clock)),
                rooms.get(item),
                self._keeps.get(item),
            )
            for item in self._context.names.items
            if item in receipts or item in rooms or item in self._keeps
        }

    def _read(self, node: Node) -> None:
        names, values = self._context.names, self._context.values
        item = names.item(node[0])
        if node.kind == "receipt":
            since, inside = node.find("since"), node.find("in_unit")
            arrives = read_when(since[0], values, ends=False) if since else None
            unit = names.one(inside[0], "unit") if inside else None
            self._lines.append(StockLine(item, node.span, values.measured(node[1]), arrives, unit))
        elif (first := self._firsts.setdefault((item, node.kind), node)) is not node:
            message = f"`{'at most' if node.kind == 'room' else 'keeps'}` is said twice for {item}"
            related = ((first.span, "the first is here"),)
            self._context.findings.error("repeated", message, node.span, "remove one", related)
        elif node.kind == "room":
            self._rooms[item] = StockLine(item, node.span, values.measured(node[1]))
        else:
            self._keeps[item] = Limit(floor(values.seconds(node[1])), node.span)

    def _in_units(self) -> dict[str, str]:
        """The item that each unit holds at the start."""
        found: dict[str, StockLine] = {}
        for line in self._lines:
            if line.unit and (first := found.setdefault(line.unit, line)).item != line.item:
                message = f"{line.unit} cannot hold both {first.item} and {line.item}"
                related = ((first.span, "the other line"),)
                hint = "name another unit, or leave `in` out"
                self._context.findings.error("two-contents", message, line.span, hint, related)
        return {unit: line.item for unit, line in found.items()}

    def _entry(self, line: StockLine) -> int:
        when, calendar = line.arrives, self._timeline.calendar
        if when is None:
            return 0
        if when.working is not None:
            return calendar.start_clock(when.working)
        clock = calendar.clock_at(self._timeline.instant(when, ends=False))
        if clock < 0 and line.item in self._keeps:
            message = "this lies before the plan's start, but `keeps` counts from that start"
            hint = "if it will not keep that long, shorten `keeps` or leave this amount out"
            self._context.findings.warn("before-start", message, when.span, hint)
        return max(clock, 0)


def _read_table(context: Context, statement: Node) -> list[StockLine]:
    from hfsdsl.language.tables.stock import read_stock_table

    return read_stock_table(context, TableRequest.of_statement(context, statement))


def served_from_stock(
    orders: Sequence[Order], stock: Mapping[str, Stock]
) -> tuple[tuple[Order, ...], dict[str, Stock]]:
    """Gives what is on hand at the start to the orders in amounts, the earliest `due` first."""
    on_hand = {
        item: sum((r.amount for r in own.receipts if not r.clock), Fraction(0))
        for item, own in stock.items()
    }
    left, served = dict(on_hand), {}
    for order in sorted((order for order in orders if left.get(order.product)), key=_urgency):
        taken = min(order.amount or Fraction(0), left[order.product])
        left[order.product] -= taken
        served[order.name] = replace(order, from_stock=taken)
    rest = {
        item: replace(own, receipts=tuple(_without(own.receipts, on_hand[item] - left[item])))
        for item, own in stock.items()
    }
    return tuple(served.get(order.name, order) for order in orders), rest


def _urgency(order: Order) -> tuple[float, ...]:
    limits_in_turn = (order.due, order.deadline)
    return (*(limit.seconds if limit else inf for limit in limits_in_turn), order.earliest)


def _without(receipts: Sequence[Receipt], ordered: Fraction) -> Iterator[Receipt]:
    for receipt in receipts:
        taken = min(receipt.amount, ordered)
        ordered -= taken
        yield replace(receipt, amount=receipt.amount - taken, ordered=taken)
