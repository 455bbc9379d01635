"""Shifts and closed days: the plant's own, and those of each `calendar`."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date, timedelta
from itertools import pairwise

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, suggestion
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import read_date
from hfsdsl.language.semantics.calendars.weekdays import (
    EVERY_DAY,
    WEEKDAY_NUMBERS,
    WEEKDAYS,
    read_hours,
    read_weekdays,
)
from hfsdsl.language.syntax.tree import Block, Node
from hfsdsl.plant.calendar import DAY, Shift
from hfsdsl.plant.ir import Pool
from hfsdsl.plant.source import Span


def read_shifts(context: Context, pools: Mapping[str, Pool]) -> list[Shift]:
    """The plant's own shifts, then those of its calendars."""
    top = context.program.top
    calendars = top.every("calendar")
    nodes = top.every("shift") + [n for c in calendars for n in c.inside.every("shift") or [c]]
    for count, node in enumerate(nodes, start=1):
        limits.SHIFTS.check(count, node.span)
    shifts = list(_shifts(context, top, pools))
    declared = {shift[0].name: shift for shift in top.every("shift")}
    for node in calendars:
        shifts += context.findings.attempt(_calendar, context, node, pools, declared) or ()
    return shifts


def round_the_clock(name: str, span: Span, calendar: str = "") -> Shift:
    """What stands for hours that only closed days interrupt."""
    return Shift(name, EVERY_DAY, ((0, DAY),), span, calendar=calendar, is_always=True)


def _calendar(
    context: Context, node: Node, pools: Mapping[str, Pool], declared: dict[str, Node]
) -> list[Shift]:
    name, block = node[0].new_name(), node.inside
    if (first := declared.setdefault(name, node)) is not node:
        message = f"'{name}' is already the name of a {first.kind}"
        related = ((first[0].span, "first declared here"),)
        raise FaultError("duplicate-name", message, node[0].span, "rename one", related)
    if not block.statements and block.is_whole:
        hint = "add a line such as `shift day Mon-Fri 08:00-16:00`"
        raise FaultError("no-shifts", f"'{name}' has no shifts", node[0].span, hint)
    closed = read_closed(context, block)
    shifts = list(_shifts(context, block, pools)) or [round_the_clock(name, node.span)]
    return [
        replace(each, name=context.hours.shift_name(name, each.name), calendar=name, closed=closed)
        for each in shifts
    ]


def _shifts(context: Context, block: Block, pools: Mapping[str, Pool]) -> Iterator[Shift]:
    """Overtime may overlap other shifts: the hours are then worked once."""
    taken: list[tuple[int, int, Shift]] = []  # in seconds of the week
    for node in block.every("shift"):
        if found := context.findings.attempt(_shift, context, node, pools):
            shift, (start, end) = found
            days = () if shift.dates else sorted(shift.weekdays)
            own = [(day * DAY + start, day * DAY + end, shift) for day in days]
            if context.findings.attempt(_is_apart, own, taken):
                yield shift
                taken += own


def _is_apart(own: list[tuple[int, int, Shift]], taken: list[tuple[int, int, Shift]]) -> bool:
    week = 7 * DAY
    for start, end, shift in own:
        for other_start, other_end, other in taken:
            begins_inside = (start - other_start) % week < other_end - other_start
            if begins_inside or (other_start - start) % week < end - start:
                day = WEEKDAYS[(start if begins_inside else other_start) // DAY % 7]
                message = f"the shifts '{shift.name}' and '{other.name}' overlap on {day}"
                hint = "give the shared hours a shift of their own"
                related = ((other.span, "the other shift"),)
                raise FaultError("shifts-overlap", message, shift.span, hint, related)
    return True


def _shift(
    context: Context, node: Node, pools: Mapping[str, Pool]
) -> tuple[Shift, tuple[int, int]]:
    name, days = node[0].new_name(), node.every("weekdays")
    dates = _days(written) if (written := node.find("dates")) else None
    if not days and not dates and name.lower() in WEEKDAY_NUMBERS:
        message = f"'{name}' is this shift's name, so it runs on every day"
        hint = f"for that day alone, write `shift {name} {name} {node[-1].text}`"
        context.findings.warn("shift-named-as-day", message, node[0].span, hint)
    staffed = _staffed(context, node, pools)
    weekdays = read_weekdays(days)
    start, end = read_hours(node[-1])
    breaks = [(*read_hours(pause[0], start), pause) for pause in node.inside.every("break")]
    breaks.sort(key=lambda pause: pause[:2])
    for _, pause_end, pause in breaks:
        if pause_end > end:
            message = f"this break is not within its shift, {node[-1].text}"
            raise FaultError("bad-break", message, pause.span, "move it, or lengthen the shift")
    for (_, earlier_end, earlier), (later_start, _, later) in pairwise(breaks):
        if later_start < earlier_end:
            related = ((earlier.span, "the other break"),)
            raise FaultError("bad-break", "two breaks overlap", later.span, "join them", related)
    edges = [start, *(edge for pause in breaks for edge in pause[:2]), end]
    periods = tuple((a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b)
    if not periods:
        raise FaultError(
            "bad-break", "the breaks fill this whole shift", node.span, "remove the shift"
        )
    return Shift(name, weekdays, periods, node.span, staffed, dates=dates), (start, end)


def _staffed(context: Context, shift: Node, pools: Mapping[str, Pool]) -> dict[str, frozenset[str]]:
    by_pool: dict[str, list[Node]] = {}
    for rule in shift.inside.every("staffing"):
        by_pool.setdefault(rule[0].name, []).append(rule)
    staffed = {}
    for name, rules in by_pool.items():
        context.single(rules)
        if (present := context.findings.attempt(_present, context, rules[0], pools)) is not None:
            staffed[name] = present
    return staffed


def _present(context: Context, rule: Node, pools: Mapping[str, Pool]) -> frozenset[str]:
    pool = pools.get(context.names.one(rule[0], "pool"))
    if pool is None:
        raise AbandonedError
    first, *rest = given = rule.parts[1:]
    members = frozenset(pool.members)
    is_let = first.name in context.values.declared and first.name not in members
    if not rest and (first.kind != "name" or is_let):
        count = context.values.whole(first, limits.OPERATORS)
        if count > len(members):
            context.never_applies(rule, f"'{pool.name}' has only {len(members)} in all")
        return frozenset(pool.members[:count])
    for person in given:
        if person.kind != "name" or person.name not in members:
            if context.program.may_declare(person.name):
                raise AbandonedError
            hint = suggestion(person.name, pool.members, "members", None)
            message = f"'{pool.name}' has nobody called {person.text}"
            raise FaultError("unknown-name", message, person.span, hint)
    return frozenset(person.name for person in given)


def read_closed(context: Context, block: Block) -> tuple[tuple[date, date], ...]:
    """The first and last of each run of closed days, in order."""
    nodes = (node for line in block.every("closed") for node in line.parts)
    merged: list[tuple[date, date]] = []
    for first, last in sorted(filter(None, (context.findings.attempt(_days, n) for n in nodes))):
        if merged and first <= merged[-1][1] + timedelta(days=1):
            merged[-1] = (merged[-1][0], max(merged[-1][1], last))
        else:
            merged.append((first, last))
    return tuple(merged)


def _days(node: Node) -> tuple[date, date]:
    first, last = read_date(node[0]), read_date(node[-1])
    if last < first:
        hint = "put the earlier date first"
        raise FaultError("backwards", "these days end before they begin", node.span, hint)
    return first, last
