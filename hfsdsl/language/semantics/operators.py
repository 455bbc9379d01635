"""Pools of operators, and the hours of the people in them."""

from collections.abc import Mapping
from dataclasses import replace

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import Timeline, read_when
from hfsdsl.language.semantics.calendars.windows import in_order, read_window
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import Works
from hfsdsl.plant.ir import Limit, Operator, Pool
from hfsdsl.plant.source import Span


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
    balanced, handover = (context.single(node.every(kind)) for kind in ("balanced", "handover"))
    last = size.shape.last if size else node[0].shape.last  # `balanced` is a clause of its own
    return Pool(
        name,
        tuple(members),
        node.words.span(0, last),
        balanced.span if balanced else None,
        handover.span if handover else None,
    )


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
    for name, (works, clause) in _works(context, pools).items():
        if name in operators:
            operators[name] = replace(operators[name], works=works, works_span=clause.span)
    return operators


def _works(context: Context, pools: Mapping[str, Pool]) -> dict[str, tuple[Works, Node]]:
    """Someone's own `works`, or else the union of those of their pools."""
    of_pools: dict[str, tuple[Works, Node]] = {}
    own: dict[str, tuple[Works, Node]] = {}
    for node in context.program.top.every("pool"):
        pool, said = pools.get(node[0].name), _works_clause(context, node)
        if pool and said:
            for name in pool.members:
                of_pools[name] = said[0] | of_pools.get(name, said)[0], said[1]
        for line in node.inside.statements:
            if said := _works_clause(context, line):
                for name in (person.name for person in line.every("name")):
                    if (first := own.setdefault(name, said))[0] != said[0]:
                        context.findings.add(_other_hours(name, said[1].span, first[1].span))
    return of_pools | own


def _works_clause(context: Context, node: Node) -> tuple[Works, Node] | None:
    clause = context.single(node.every("works"))
    works = context.findings.attempt(context.hours.works, clause) if clause else None
    return (works, clause) if works and clause else None


def _hours(context: Context, line: Node, timeline: Timeline) -> Operator:
    hours = Operator("", off=in_order(read_window(context, timeline, o) for o in line.every("off")))
    since, until = context.single(line.every("since")), context.single(line.every("until"))
    if since:
        when = read_when(since[0], context.values, ends=False)
        seconds = timeline.seconds(when, ends=False)
        hours = replace(
            hours, available_from=Limit(seconds, since.span), from_date=timeline.day(when)
        )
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
            raise _other_hours(person.name, new.span, known.span)
    return Operator(
        person.name,
        person.available_from or hours.available_from,
        person.available_until or hours.available_until,
        person.from_date or hours.from_date,
        off=in_order([*person.off, *hours.off]),
    )


def _other_hours(name: str, new: Span, known: Span) -> FaultError:
    message = f"'{name}' has other hours in another pool"
    hint = "a name in two pools is one person; give the hours once"
    return FaultError("disagree", message, new, hint, ((known, "the others"),))
