"""The plan's start, its time zone and all its shifts: what gives each moment its place."""

from collections.abc import Iterator, Mapping
from datetime import date, datetime

from hfsdsl.language.diagnostics.findings import FaultError
from hfsdsl.language.expressions.context import Context
from hfsdsl.language.expressions.moments import HOW_TO_DATE, Timeline, at, read_when
from hfsdsl.language.semantics.calendars.shifts import read_closed, read_shifts, round_the_clock
from hfsdsl.language.semantics.demand.reading import OrderLines
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.calendar import OWN_SHIFTS, Calendar, Shift, Works
from hfsdsl.plant.ir import Pool

_NEED_A_DATE = {"shift": "shifts", "calendar": "a calendar", "closed": "closed days"}


def read_timeline(context: Context, pools: Mapping[str, Pool], demand: OrderLines) -> Timeline:
    """The plant's calendar. It looks ahead at the units, whose hours make up working time."""
    top, findings = context.program.top, context.findings
    first_day = min(demand.dates, default=demand.replaced_day)
    origin = at(first_day) if first_day else None
    if start := context.program.outermost("plan_start"):
        origin = findings.attempt(_origin, context, start[0], first_day)
    shifts, closed = read_shifts(context, pools), read_closed(context, top)
    zone = context.zone
    if origin is None:
        is_doubtful = bool(start) or not (top.is_whole and demand.is_whole)
        needing = next((kind for kind in _NEED_A_DATE if top.every(kind)), None)
        if needing and not is_doubtful:
            message = f"this plant has {_NEED_A_DATE[needing]}, but no date to start on"
            findings.error("no-date", message, top.every(needing)[0].span, HOW_TO_DATE)
        return Timeline(Calendar(), is_doubtful=is_doubtful or bool(needing))
    own = tuple(shift for shift in shifts if not shift.calendar)
    if closed and not own:
        own = (round_the_clock("all day", top.every("closed")[0].span),)
    others = (*(shift for shift in shifts if shift.calendar), *_always(context))
    worked = frozenset[str]().union(*_hours_of_units(context)) or OWN_SHIFTS
    is_continuous = any(_unit_rule(stage, unit, "unattended") for stage, unit in _units(context))
    has_undated = any(line.day is None for line in demand.lines)
    dates = demand.dates | ({origin.date()} if has_undated else set())
    calendar = Calendar(origin, own, closed, others, worked, is_continuous, zone)
    return Timeline(calendar, has_several_dates=len(dates) > 1)


def _origin(context: Context, node: Node, first_day: date | None) -> datetime:
    when = read_when(node, context.values, ends=False)
    day = when.day or first_day
    if when.working is not None or day is None:
        hint = "write it like `start 2026-03-02 08:00`"
        raise FaultError("no-date", "the plan's start needs a date", node.span, hint)
    return at(day, when.clock or 0)


def _units(context: Context) -> Iterator[tuple[Node, Node]]:
    for stage in context.program.top.every("stage"):
        yield from ((stage, unit) for unit in stage.inside.every("equipment"))


def _unit_rule(stage: Node, unit: Node, kind: str) -> Node | None:
    return next(iter(unit.inside.every(kind) or stage.inside.every(kind)), None)


def _hours_of_units(context: Context) -> Iterator[Works]:
    for stage, unit in _units(context):
        rule = _unit_rule(stage, unit, "works")
        yield (rule and context.findings.attempt(context.hours.works, rule)) or OWN_SHIFTS


def _always(context: Context) -> tuple[Shift, ...]:
    """The shift that stands for `works always`, if a unit, a pool or a person names it."""
    pools, name = context.program.top.every("pool"), context.hours.always
    heads = (line for pool in pools for line in (pool, *pool.inside.statements))
    clauses = [clause for line in heads for clause in line.every("works")]
    clauses += filter(None, (_unit_rule(stage, unit, "works") for stage, unit in _units(context)))
    for clause in clauses:
        if name in (context.findings.attempt(context.hours.works, clause) or ()):
            return (round_the_clock(name, clause.span, calendar=name),)
    return ()
