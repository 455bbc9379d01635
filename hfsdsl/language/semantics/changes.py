"""The day's changes: `down`, `pause` and `off` at the top level, added to the line's own."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, suggestion
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline
from hfsdsl.language.semantics.calendars.windows import (
    Stoppage,
    in_order,
    read_stoppage,
    read_window,
    stopped,
)
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Operator, Plant, Unit, Window


def with_changes(context: Context, timeline: Timeline, plant: Plant) -> Plant:
    """The plant with the windows that its top-level statements give to units and people."""
    attempt, top = context.findings.attempt, context.program.top
    stoppages: dict[str, list[Stoppage]] = defaultdict(list)
    absences: dict[str, list[Window]] = defaultdict(list)
    count = 0
    for rule in (*top.every("down_units"), *top.every("pause_units")):
        stoppage = attempt(read_stoppage, context, timeline, rule)
        for name in rule[0].parts:
            units = attempt(_units, context, plant.units, name) or []
            limits.CHANGES.check(count := count + len(units), rule.span)
            for unit in units:
                stoppages[unit] += filter(None, [stoppage])
    for rule in top.every("off_people"):
        window = attempt(read_window, context, timeline, rule)
        limits.CHANGES.check(count := count + len(rule[0].parts), rule.span)
        for name in rule[0].parts:
            if person := attempt(_person, context, plant, name):
                absences[person.name] += filter(None, [window])
    changed = {name: stopped(plant.units[name], added) for name, added in stoppages.items()}
    absent = {
        name: replace(plant.operators[name], off=in_order([*plant.operators[name].off, *added]))
        for name, added in absences.items()
    }
    return replace(plant, units={**plant.units, **changed}, operators={**plant.operators, **absent})


def _units(context: Context, units: Mapping[str, Unit], node: Node) -> list[str]:
    """A stage stands for its units."""
    if context.names.kind(node, "unit", "stage") == "unit":
        return [node.name] * (node.name in units)
    return [name for name, unit in units.items() if unit.stage == node.name]


def _person(context: Context, plant: Plant, node: Node) -> Operator:
    name = node.name
    if name in plant.operators:
        return plant.operators[name]
    if context.program.may_declare(name) or len(plant.pools) < len(context.names.of("pool")):
        raise AbandonedError
    if pool := plant.pools.get(name):
        hint = f'name its people, such as "{pool.members[0]}"' if pool.members else None
        message = f"'{name}' is a pool, but a person is needed here"
        raise FaultError("wrong-kind", message, node.span, hint)
    declare = f"list them in a pool, as in `operators staff {{ {node.text} }}`"
    hint = suggestion(name, plant.operators, "people", declare)
    raise FaultError("unknown-name", f"nobody is called '{name}'", node.span, hint)
