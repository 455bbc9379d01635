"""Checks on recipes, stock, transfers, cleaning and tools that need the whole plant."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from hfsdsl.language.checks.routes import ProductRoutes
from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.quantities import figure
from hfsdsl.plant.concepts.routes import step_lengths
from hfsdsl.plant.ir import Ingredient, Plant, Stock
from hfsdsl.plant.source import Span


def check_materials(plant: Plant, routes: ProductRoutes, findings: Findings) -> None:
    for product, recipe in plant.recipes.items():
        for line in recipe:
            findings.attempt(_check_stage, plant, product, line)
    for product, span, need in _rules_on_amounts(plant):
        if unsized := next((network for network in routes[product] if not network.size), None):
            first = unsized.firsts[0]
            message = f"{need}, but a batch of {product} that begins on {first} has none"
            findings.error("no-amount", message, span, f"give {first} a `capacity`")
    for item, stock in plant.stock.items():
        findings.attempt(_check_contents, plant, item, stock)
    _check_intermediates(plant, routes, findings)
    for order in (order for order in plant.orders if plant.is_for_stock(order.name)):
        message = f"'{order.name}' is the name of the batches that are made for stock"
        findings.error("duplicate-name", message, order.span, "rename this order")


def _check_stage(plant: Plant, product: str, line: Ingredient) -> None:
    if line.stage is None:
        return
    stage = plant.stages[plant.stage_index[line.stage]]
    if product in stage.skip or stage.optional:
        verb = "skips" if product in stage.skip else "may pass by"
        message = f"{product} {verb} '{stage.name}', so it cannot draw {line.item} there"
        hint = "name a stage that every batch visits, or leave `at` out"
        raise FaultError("stage-not-visited", message, line.span, hint)


def _rules_on_amounts(plant: Plant) -> Iterator[tuple[str, Span, str]]:
    """Each rule that needs every batch of a product to have an amount, and why."""
    for product, recipe in plant.recipes.items():
        for line in recipe:
            if line.per_amount:
                yield product, line.span, "this is a share of the batch's amount"
    for transfer in filter(None, (stage.transfer for stage in plant.stages)):
        for product in (product for product, time in transfer.time.items() if time.per_amount):
            yield product, transfer.span, "this depends on the batch's amount"


def _check_intermediates(plant: Plant, routes: ProductRoutes, findings: Findings) -> None:
    """One that can be made at all can be made in a known amount."""
    for line in (line for recipe in plant.recipes.values() for line in recipe):
        networks = routes[line.item] if line.item in plant.stock_orders else ()
        if networks and not any(network.size for network in networks):
            message = f"this draws an amount of {line.item}, but its batches have none"
            hint = f"give {networks[0].firsts[0]} a `capacity`, or declare it under `materials`"
            findings.error("no-amount", message, line.span, hint)


def _check_contents(plant: Plant, item: str, stock: Stock) -> None:
    contents: dict[str, Fraction] = defaultdict(Fraction)
    for receipt in stock.receipts:
        if unit := plant.units.get(receipt.unit or ""):
            contents[unit.name] += receipt.amount + receipt.ordered
            capacity = unit.capacity.get(item)
            if capacity and contents[unit.name] > capacity:
                measure = plant.measures_of(item).own
                message = (
                    f"this puts {figure(contents[unit.name])} {measure} of {item} in {unit.name}, "
                    f"which holds {figure(capacity)} {measure}"
                )
                hint = "give the rest a line of its own"
                raise FaultError("over-capacity", message, receipt.span, hint)


def warn_of_idle_materials(context: Context, plant: Plant, routes: ProductRoutes) -> None:
    _stock(context, plant)
    _holds(context, plant, routes)
    _tools(context, plant)
    _cleaning(context, plant, routes)


def _stock(context: Context, plant: Plant) -> None:
    warn = context.findings.warn
    drawn = {line.item for recipe in plant.recipes.values() for line in recipe}
    for name, node in context.names.of("material").items():
        if name not in drawn:
            hint = f"add a line such as `recipe {plant.products[0]} {{ {node.text} 10 kg }}`"
            warn("unused", f"no recipe draws '{name}'", node.span, hint)
    for item, stock in plant.stock.items():
        spans = [rule.span for rule in (stock.room, stock.keeps) if rule]
        if item not in drawn:
            reason = f"no recipe draws {item}"
            arrivals = [receipt.span for receipt in stock.receipts if receipt.clock]
            for span in arrivals[:1] if item not in plant.materials else ():
                message = f"this has no effect: {reason}, and orders take only what is on hand"
                warn("never-applies", message, span)
        elif not plant.is_limited(item):
            reason = f"`stock` gives no amount of {item}, so it is not limited"
        else:
            continue
        for span in spans:
            warn("never-applies", f"this rule never applies: {reason}", span)


def _holds(context: Context, plant: Plant, routes: ProductRoutes) -> None:
    networks = (network for product in plant.stock_orders for network in routes[product])
    last_units = {unit for each in networks for unit, later in each.onward.items() if None in later}
    for stage in plant.stages:
        if stage.hold_until_drawn and last_units.isdisjoint(stage.units):
            message = "this rule never applies: no product that a recipe draws ends in this stage"
            hint = "let the intermediate `skip` the later stages"
            context.findings.warn("never-applies", message, stage.hold_until_drawn, hint)


def _tools(context: Context, plant: Plant) -> None:
    needs = [need for stage in plant.stages for need in stage.needs]
    for need in needs:
        if need.count > (count := plant.tools[need.tools].count):
            message = f"this needs {need.count} of '{need.tools}', but the plant has only {count}"
            context.findings.warn("too-few-tools", message, need.span)
    needed = {need.tools for need in needs}
    for name, node in context.names.of("tool").items():
        if name not in needed:
            hint = f"add `needs 1 of {node.text}` to a stage"
            context.findings.warn("unused", f"no stage needs '{name}'", node.span, hint)


def _cleaning(context: Context, plant: Plant, routes: ProductRoutes) -> None:
    for unit in plant.units.values():
        for cleaning in (each for each in unit.cleaning if not each.counts_steps):
            for product in unit.time:
                sizes = (n.size for n in routes[product] if unit.name in n.onward)
                least = min((step_lengths(unit, product, size)[0] for size in sizes), default=0)
                if least > cleaning.most_use:
                    message = f"one step of {product} on {unit.name} takes longer than this allows"
                    hint = "no step stops for a clean; allow more, or make smaller batches"
                    context.findings.warn("step-too-long", message, cleaning.span, hint)
                    break
