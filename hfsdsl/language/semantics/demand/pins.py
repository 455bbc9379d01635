"""Pins, which fix the units or the start of an order, of stock, or of one batch."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, suggestion
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Order, Pin, Unit

_BATCH = re.compile(r"(.+)/([1-9][0-9]{0,8})")


def read_pins(
    context: Context,
    timeline: Timeline,
    units: Mapping[str, Unit],
    orders: Sequence[Order],
    for_stock: Mapping[str, str],
) -> tuple[Pin, ...]:
    """`for_stock` is as `Plant.stock_orders`. Whether a pin can hold is for the planner to say."""
    rules = context.program.top.every("pin")
    limits.PINS.check(len(rules), rules[-1].span if rules else None)
    reader = _PinReader(context, timeline, units, orders, for_stock)
    return tuple(filter(None, (context.findings.attempt(reader.pin, rule) for rule in rules)))


class _PinReader:
    """Reads `pin` statements against the plant's orders and units."""

    def __init__(
        self,
        context: Context,
        timeline: Timeline,
        units: Mapping[str, Unit],
        orders: Sequence[Order],
        for_stock: Mapping[str, str],
    ) -> None:
        self._context, self._timeline, self._units = context, timeline, units
        self._orders = {order.name: order for order in orders}
        self._for_stock = {name: product for product, name in for_stock.items()}
        self._stages = list(context.names.of("stage"))
        self._may_lack_orders = context.findings.has_errors

    def pin(self, rule: Node) -> Pin | None:
        on, at = (self._context.single(rule.every(kind)) for kind in ("pin_units", "pin_start"))
        units = self._by_stage(on.parts if on else [])
        order, batch = self._pinned(rule[0])
        if not on and not at:
            self._context.never_applies(rule, "it has neither `on` nor `at`")
            return None
        if not at:
            return Pin(order.name, batch, units, None, rule.span)
        when = read_when(at[0], self._context.values, ends=False)
        start = self._timeline.closing(when, rule.span, ends=False, block=order.block)
        # A bare date means that day's first working moment.
        falls_in_pause = when.clock is not None and start.pause_clock is not None
        return Pin(order.name, batch, units, start.seconds, rule.span, falls_in_pause)

    def _by_stage(self, names: Sequence[Node]) -> dict[str, frozenset[str]]:
        found: dict[str, set[str]] = defaultdict(set)
        for name in names:
            if self._context.findings.attempt(self._context.names.one, name, "unit") in self._units:
                found[self._units[name.name].stage].add(name.name)
        return {stage: frozenset(found[stage]) for stage in self._stages if stage in found}

    def _pinned(self, node: Node) -> tuple[Order, str | None]:
        name = node.name
        if name in self._orders:
            return self._orders[name], None
        batch = _BATCH.fullmatch(name)
        if batch and (order := self._orders.get(batch[1])):
            most = limits.BATCHES.most if order.amount else order.batches or 0
            if int(batch[2]) > most:
                message = f"no batch is called '{name}'"
                count = f"'{order.name}' has {most:,} at most"
                raise FaultError("unknown-name", message, node.span, count)
            return order, name
        whole = batch[1] if batch else name
        if whole in self._for_stock:
            return Order(whole, self._for_stock[whole], node.span), name if batch else None
        if self._may_lack_orders:
            raise AbandonedError
        of_product = [order.name for order in self._orders.values() if order.product == name]
        of_product += (stock for stock, product in self._for_stock.items() if product == name)
        otherwise = f'name an order with `as "{name}"`'
        products = self._context.names.products
        if of_product:
            hint: str | None = f"'{name}' is a product; name an order, such as \"{of_product[0]}\""
        elif (product := whole.removesuffix("@stock")) != whole and product in products:
            hint = f"no recipe names {product}, so none of it is made for stock"
        else:
            hint = suggestion(whole, [*self._orders, *self._for_stock], "orders", otherwise)
        raise FaultError("unknown-name", f"no order or batch is called '{name}'", node.span, hint)
