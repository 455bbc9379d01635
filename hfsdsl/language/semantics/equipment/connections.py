"""Which unit may pass a batch to which."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import ceil

from hfsdsl.language.expressions.context import Context
from hfsdsl.language.semantics.equipment.links import beside_overlap
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Limit, Stage, Unit


def connected(
    context: Context, stages: Sequence[Stage], units: Mapping[str, Unit]
) -> dict[str, Unit]:
    position = {name: index for index, stage in enumerate(stages) for name in stage.units}
    feeds: dict[str, set[str]] = {}
    takes: dict[str, dict[str, Limit]] = defaultdict(dict)
    for statement in context.program.top.every("connect"):
        sources, targets = (_units(context, side) for side in statement.every("ends"))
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
        clause = statement.find("takes")
        left = [stages[position[name]] for name in sources]
        lag = context.findings.attempt(_lag, context, clause, left) if clause else None
        for name in sources:
            feeds.setdefault(name, set()).update(targets)
            if lag:
                shorter = (t for t in targets if takes[name].get(t, lag).seconds <= lag.seconds)
                takes[name] |= dict.fromkeys(shorter, lag)
    limited = {units[name].stage for name in feeds}
    return {
        name: replace(unit, feeds=frozenset(feeds.get(name, ())), takes=takes[name])
        if unit.stage in limited
        else unit
        for name, unit in units.items()
    }


def _lag(context: Context, clause: Node, stages: Sequence[Stage]) -> Limit | None:
    """The least time on the way out of these stages."""
    for stage in stages:
        if stage.overlap:
            raise beside_overlap(clause, stage.overlap)
    seconds = ceil(context.values.seconds(clause[0]))
    return Limit(seconds, clause.span) if seconds else None


def _units(context: Context, side: Node) -> dict[str, Node]:
    attempt = context.findings.attempt
    return {node.name: node for node in side.parts if attempt(context.names.one, node, "unit")}
