"""Shifts, closed days and the plan's start."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from itertools import pairwise

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import AbandonedError, FaultError, nearest, suggestion
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import (
    HOW_TO_DATE,
    Timeline,
    at,
    read_clock,
    read_date,
    read_when,
)
from hfsdsl.language.semantics.demand.reading import Demand
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import DAY, Calendar, Shift
from hfsdsl.plant.ir import Pool

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
EVERY_DAY = frozenset(range(7))
_WEEKDAY_NUMBERS = {
    spelling.lower(): number for number, day in enumerate(WEEKDAYS) for spelling in (day[:3], day)
}


def read_timeline(context: Context, pools: Mapping[str, Pool], demand: Demand) -> Timeline:
    top, findings = context.program.top, context.findings
    first_day = min(demand.dates, default=demand.replaced_day)
    origin = at(first_day) if first_day else None
    if start := context.program.outermost("plan_start"):
        origin = findings.attempt(_origin, context, start[0], first_day)
    shifts, closed = _shifts(context, pools), _closed(context)
    if origin is None:
        is_doubtful = bool(start) or not (top.is_whole and demand.is_whole)
        needing = top.every("shift") or top.every("closed")
        if needing and not is_doubtful:
            what = "shifts" if top.every("shift") else "closed days"
            message = f"this plant has {what}, but no date to start on"
            findings.error("no-date", message, needing[0].span, HOW_TO_DATE)
        return Timeline(Calendar(), is_doubtful=is_doubtful or bool(needing))
    if closed and not shifts:
        shifts = (Shift("all day", EVERY_DAY, ((0, DAY),), top.every("closed")[0].span),)
    has_undated = any(line.day is None for line in demand.lines)
    dates = demand.dates | ({origin.date()} if has_undated else set())
    return Timeline(Calendar(origin, shifts, closed), has_several_dates=len(dates) > 1)


def _origin(context: Context, node: Node, first_day: date | None) -> datetime:
    when = read_when(node, context.values, ends=False)
    day = when.day or first_day
    if when.working is not None or day is None:
        hint = "write it like `start 2026-03-02 08:00`"
        raise FaultError("no-date", "the plan's start needs a date", node.span, hint)
    return at(day, when.clock or 0)


def _shifts(context: Context, pools: Mapping[str, Pool]) -> tuple[Shift, ...]:
    shifts: list[Shift] = []
    taken: list[tuple[int, int, Shift]] = []  # in seconds of the week
    for count, node in enumerate(context.program.top.every("shift"), start=1):
        limits.SHIFTS.check(count, node.span)
        if found := context.findings.attempt(_shift, context, node, pools):
            shift, (start, end) = found
            own = [(day * DAY + start, day * DAY + end, shift) for day in sorted(shift.weekdays)]
            if context.findings.attempt(_is_apart, own, taken):
                shifts.append(shift)
                taken += own
    return tuple(shifts)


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
    if not days and name.lower() in _WEEKDAY_NUMBERS:
        message = f"'{name}' is this shift's name, so it runs on every day"
        hint = f"for that day alone, write `shift {name} {name} {node[-1].text}`"
        context.findings.warn("shift-named-as-day", message, node[0].span, hint)
    staffed = _staffed(context, node, pools)
    weekdays = frozenset().union(*map(_weekdays, days)) or EVERY_DAY
    start, end = _hours(node[-1], 0)
    breaks = [(*_hours(pause[0], start), pause) for pause in node.inside.every("break")]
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
    return Shift(name, weekdays, periods, node.span, staffed), (start, end)


def _hours(node: Node, not_before: int) -> tuple[int, int]:
    """In seconds from midnight; hours after the next midnight count on."""
    start, end = read_clock(node[0]), read_clock(node[1])
    if start == end and node.words.kinds[0] == "BREAK":
        raise FaultError("bad-break", "this break ends when it starts", node.span, "remove it")
    length = (end - start) % DAY or DAY
    start = start % DAY + (DAY if start % DAY < not_before else 0)
    return start, start + length


def _weekdays(node: Node) -> frozenset[int]:
    numbers = []
    for day in node.parts:
        if day.name.lower() not in _WEEKDAY_NUMBERS:
            meant = nearest(day.name, [*WEEKDAYS, *(name[:3] for name in WEEKDAYS)])
            hint = f"did you mean {meant[:3]}?" if meant else "write days like Mon-Fri, Sun"
            raise FaultError("bad-weekday", f"'{day.name}' is not a weekday", day.span, hint)
        numbers.append(_WEEKDAY_NUMBERS[day.name.lower()])
    first, last = numbers[0], numbers[-1]
    return frozenset((first + step) % 7 for step in range((last - first) % 7 + 1))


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


def _closed(context: Context) -> tuple[tuple[date, date], ...]:
    nodes = (node for line in context.program.top.every("closed") for node in line.parts)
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
