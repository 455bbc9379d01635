"""Which unit may pass a batch to which."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from hfsdsl.language.expressions.context import Context
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Stage, Unit


def connected(
    context: Context, stages: Sequence[Stage], units: Mapping[str, Unit]
) -> dict[str, Unit]:
    position = {name: index for index, stage in enumerate(stages) for name in stage.units}
    feeds: dict[str, set[str]] = {}
    for statement in context.program.top.every("connect"):
        sources, targets = (_units(context, side) for side in statement.parts)
        if not sources or not targets:
            continue
        latest = max(sources, key=position.__getitem__)
        for name, node in targets.items():
            if position[name] <= position[latest]:
                is_same = position[name] == position[latest]
                where = "the same stage as" if is_same else "an earlier stage than"
                message = f"{name} is in {where} {latest}"
                hint = "batches only move on to later stages, in the order they are written"
                context.findings.error("bad-connection", message, node.span, hint)
        for name in sources:
            feeds.setdefault(name, set()).update(targets)
    limited = {units[name].stage for name in feeds}
    return {
        name: replace(unit, feeds=frozenset(feeds.get(name, ()))) if unit.stage in limited else unit
        for name, unit in units.items()
    }


def _units(context: Context, side: Node) -> dict[str, Node]:
    attempt = context.findings.attempt
    return {node.name: node for node in side.parts if attempt(context.names.one, node, "unit")}
