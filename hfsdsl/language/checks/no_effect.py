"""Warns of what a correct plant says to no effect, since that is often a slip."""

from collections.abc import Collection, Iterator

from hfsdsl.language.checks.routes import ProductRoutes
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.concepts.routes import next_units
from hfsdsl.plant.ir import Order, Plant

_BEATEN = "other rules win, or no unit here takes those products"
_REPLACED = "every unit of the stage has its own"
_ABOUT_NEXT_STEP = ("hold", "wait_at_least", "wait_at_most", "transfer", "overlap")
_WHY_UNUSED = {
    **dict.fromkeys(("time", "capacity", "setup", "setup_table"), _BEATEN),
    **dict.fromkeys(("rate", "minimum", "loads"), _BEATEN),
    "transfer": "other rules win, or none of those products goes on from here",
    "clean": _REPLACED,
    **dict.fromkeys(("accepts", "crew", "last", "available_from", "available_until"), _REPLACED),
    **dict.fromkeys(("repeat_setup", "setup_crew"), "it reaches no unit that has a `setup`"),
    **dict.fromkeys(("wait_at_least", "wait_at_most"), "other rules win for all that it covers"),
    "works": _REPLACED,
    "fill": "it reaches no unit that has a `capacity`",
}


def warn_of_no_effect(
    context: Context,
    plant: Plant,
    routes: ProductRoutes,
    used: Collection[Node],
    has_own_orders: bool,
) -> None:
    for rule, reason in _idle_rules(context, plant, used):
        context.never_applies(rule, reason)
    _unreached_units(context, plant, routes)
    _pools(context, plant)
    _lets(context, has_own_orders)
    for order in plant.orders:
        _order(context, order)


def _idle_rules(
    context: Context, plant: Plant, used: Collection[Node]
) -> Iterator[tuple[Node, str]]:
    top = context.program.top
    firsts = _first_stages(plant)
    for stage, node in zip(plant.stages, top.every("stage"), strict=True):
        inner = (rule for unit in node.inside.every("equipment") for rule in unit.inside.statements)
        for rule in (*node.inside.statements, *inner):
            kind = rule.kind
            if kind in _ABOUT_NEXT_STEP and stage is plant.stages[-1]:
                yield rule, "no step follows the last stage"
            elif kind == "within_shift" and not stage.within_shift:
                has_shifts = top.every("shift") or top.every("calendar")
                yield rule, "no unit here works shifts" if has_shifts else "the plant has no shifts"
            elif kind == "fill" and stage.name not in firsts:
                yield rule, "a batch is filled in its first step, and none begins in this stage"
            elif kind in _WHY_UNUSED and rule not in used:
                yield rule, _WHY_UNUSED[kind]


def _first_stages(plant: Plant) -> set[str]:
    skipped = frozenset[str]().union(*(stage.skip for stage in plant.stages))
    unskipped = next((product for product in plant.products if product not in skipped), None)
    found = set()
    for product in filter(None, (*skipped, unskipped)):
        for stage in (stage for stage in plant.stages if product not in stage.skip):
            found.add(stage.name)
            if not stage.optional:
                break
    return found


def _unreached_units(context: Context, plant: Plant, routes: ProductRoutes) -> None:
    unreached = {name for name, unit in plant.units.items() if unit.time}
    for product in plant.products:
        if any(product in plant.units[name].time for name in unreached):
            unreached.difference_update(*(network.onward for network in routes[product]))
    # Where nothing has a route, the orders get an error that says where each way ends.
    if len(unreached) == sum(bool(unit.time) for unit in plant.units.values()):
        return
    for unit in (unit for name, unit in plant.units.items() if name in unreached):
        leads_on = any(True for p in unit.time for _ in next_units(plant, p, unit.name))
        hint = "check `connect`, `accepts`, `skip` and the capacities on the way to it and from it"
        if unit.minimum or any(time.load for time in unit.time.values()):
            hint = "check that batches have an amount, and that it reaches any `minimum` here"
        if unit.feeds == frozenset() and not leads_on:
            hint = (
                f"others in its stage have a `connect`, so it needs `connect {unit.span.text} -> …`"
            )
        context.findings.warn("unreached-unit", f"no batch can pass {unit.name}", unit.span, hint)


def _pools(context: Context, plant: Plant) -> None:
    warn = context.findings.warn
    needed = set()
    for unit in plant.units.values():
        for crew in filter(None, (*unit.crews, unit.setup_crew)):
            needed.add(crew.pool)
            if crew.fewest > (size := len(plant.pools[crew.pool].members)):
                message = f"{unit.name} needs {crew.fewest} of '{crew.pool}', which has only {size}"
                warn("crew-too-large", message, unit.span)
        if not unit.crew and any(time.per_operator for time in unit.time.values()):
            message = f"the time of {unit.name} depends on its crew, but it has none"
            warn("no-crew", message, unit.span, "add a rule such as `crew 2..4 of packers`")
    for name, node in context.names.of("pool").items():
        if name not in needed:
            hint = f"add `crew 1 of {node.text}` to a stage or a unit"
            warn("unused", f"no crew is drawn from '{name}'", node.span, hint)


def _lets(context: Context, has_own_orders: bool) -> None:
    used = set(context.values.used)
    top = context.program.top
    # Statements that were replaced, and so never worked out, still count as uses.
    replaced = [*top.every("minimize"), *top.every("plan_start")]
    if not has_own_orders:
        replaced += (line for block in top.every("demand") for line in block.inside.statements)
    used.update(name.name for statement in replaced for name in statement.walk("name"))
    for name, node in context.values.declared.items():
        if name not in used:
            context.findings.warn("unused", f"'{name}' is never used", node.span)


def _order(context: Context, order: Order) -> None:
    for limit, effect in ((order.deadline, "cannot be met"), (order.due, "is late in any plan")):
        if limit and limit.seconds < order.earliest and (order.amount or order.batches):
            message = f"this lies before the order may begin, so it {effect}"
            context.findings.warn("before-start", message, limit.span, "check the date")
