"""How orders bear on one another: `after`, and `share batches`."""

from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter

from hfsdsl.language.diagnostics.findings import chain, suggestion
from hfsdsl.language.expressions.context import Context
from hfsdsl.plant.ir import Order
from hfsdsl.plant.source import Span


def check_precedences(context: Context, orders: Sequence[Order]) -> None:
    """Every `after` names an order, and no order waits for itself."""
    findings = context.findings
    if findings.has_errors:  # an order that could not be read may have the name
        return
    named = {order.name: order for order in orders}
    for earlier in (each for order in orders for each in order.after if each.order not in named):
        naming = f'name that order with `as "{earlier.order}"`'
        hint = suggestion(earlier.order, named, "orders", naming)
        findings.error("unknown-name", f"no order is called '{earlier.order}'", earlier.span, hint)
    waits = {o.name: {each.order: each.span for each in o.after} for o in orders if o.after}
    try:
        TopologicalSorter(waits).prepare()
    except CycleError as error:
        circle = error.args[1][::-1]
        message = f"the order '{circle[0]}' waits for itself: {chain(circle, 'after')}"
        findings.error("circular", message, waits[circle[0]][circle[1]], "remove one `after`")


def read_sharing(context: Context) -> dict[str, Span]:
    """The products whose orders share batches, each with the statement that says so."""
    found: dict[str, Span] = {}
    for node in reversed(context.program.top.every("share")):
        found |= dict.fromkeys(context.findings.attempt(context.names.scope, node) or (), node.span)
    return {product: found[product] for product in context.names.products if product in found}
