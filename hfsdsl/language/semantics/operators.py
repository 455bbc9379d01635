"""Pools of operators, and the hours of the people in them."""

from collections.abc import Mapping
from dataclasses import replace

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Limit, Operator, Pool


def read_pools(context: Context) -> dict[str, Pool]:
    pools: dict[str, Pool] = {}
    places = 0
    for node in context.program.top.every("pool"):
        if pool := context.findings.attempt(_pool, context, node):
            pools.setdefault(pool.name, pool)
            places += len(pool.members)
            limits.OPERATORS.check(places, node.span)
    return pools


def _pool(context: Context, node: Node) -> Pool:
    name = node[0].name
    members: dict[str, Node] = {}
    if size := node.find("size"):
        count = context.values.whole(size[0], limits.OPERATORS)
        members = {f"{name}.{place + 1}": size for place in range(count)}
    for person in (p for line in node.inside.statements for p in line.every("name")):
        if (first := members.setdefault(person.new_name(), person)) is not person:
            message = f"'{person.name}' is in this pool twice"
            hint = "give two people different names"
            related = ((first.span, "the first is here"),)
            context.findings.error("duplicate-name", message, person.span, hint, related)
    balanced = node.find("balanced")
    last = size.shape.last if size else node[0].shape.last  # `balanced` is a clause of its own
    return Pool(name, tuple(members), node.words.span(0, last), balanced.span if balanced else None)


def read_operators(
    context: Context, pools: Mapping[str, Pool], timeline: Timeline
) -> dict[str, Operator]:
    operators = {name: Operator(name) for pool in pools.values() for name in pool.members}
    for pool in context.program.top.every("pool"):
        for line in pool.inside.statements:
            hours = context.findings.attempt(_hours, context, line, timeline)
            for name in (person.name for person in line.every("name")):
                if hours and name in operators:
                    joined = context.findings.attempt(_joined, operators[name], hours)
                    operators[name] = joined or operators[name]
    return operators


def _hours(context: Context, line: Node, timeline: Timeline) -> Operator:
    hours = Operator("")
    since, until = context.single(line.every("since")), context.single(line.every("until"))
    if since:
        when = read_when(since[0], context.values, ends=False)
        seconds = timeline.seconds(when, ends=False)
        hours = Operator("", Limit(seconds, since.span), from_date=timeline.day(when))
    if until:
        when = read_when(until[0], context.values, ends=True)
        hours = replace(hours, available_until=timeline.closing(when, until.span, ends=True))
    check_order(hours.available_from, hours.available_until)
    return hours


def check_order(since: Limit | None, until: Limit | None) -> None:
    if since and until and until.seconds < since.seconds:
        hint = "for a time on a later day, add its date"
        related = ((since.span, "it begins here"),)
        raise FaultError("backwards", "this ends before it begins", until.span, hint, related)


def _joined(person: Operator, hours: Operator) -> Operator:
    """Someone in two pools is one person, whose hours may be given in either."""
    for known, new in (
        (person.available_from, hours.available_from),
        (person.available_until, hours.available_until),
    ):
        if known and new and known.seconds != new.seconds:
            message = f"'{person.name}' has other hours in another pool"
            hint = "a name in two pools is one person; give the hours once"
            raise FaultError("disagree", message, new.span, hint, ((known.span, "the others"),))
    return Operator(
        person.name,
        person.available_from or hours.available_from,
        person.available_until or hours.available_until,
        person.from_date or hours.from_date,
    )
