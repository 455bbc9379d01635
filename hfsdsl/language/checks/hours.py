"""Checks that each unit and its crews have hours in common, and that all hours are worked."""

from collections.abc import Iterator
from functools import cache

from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.expressions.context import Context
from hfsdsl.plant.calendar import NEVER, ClockSet, Works
from hfsdsl.plant.ir import Crew, Part, Plant, Unit
from hfsdsl.plant.wording import listed


def check_common_hours(plant: Plant, findings: Findings) -> None:
    """Reports each unit whose step or setup needs people who are never there in its hours."""

    @cache
    def hours_of(pool: str) -> ClockSet:
        works = {plant.operators[name].works for name in plant.pools[pool].members}
        return plant.calendar.clock_set(frozenset().union(*works)) if works else ClockSet.always()

    for unit in plant.units.values():
        own = plant.calendar.clock_set(unit.works)
        for crews in _together(unit) if own else ():
            common = own
            for count, crew in enumerate(crews, start=1):
                if not own & hours_of(crew.pool):
                    findings.add(_no_common_hour(plant, unit, [crew]))
                    break
                if not (common := common & hours_of(crew.pool)):
                    findings.add(_no_common_hour(plant, unit, crews[:count]))
                    break


def _together(unit: Unit) -> Iterator[list[Crew]]:
    """Crews that must be there at one moment of the unit's hours."""
    whole = [crew for crew in unit.crews if crew.part is Part.WHOLE and crew.most]
    for part in (Part.FIRST,) if unit.unattended else (Part.FIRST, Part.LAST):
        yield whole + [crew for crew in unit.crews if crew.part is part and crew.fewest]
    if unit.setup_crew and unit.setups.longest:
        yield [unit.setup_crew]


def _no_common_hour(plant: Plant, unit: Unit, crews: list[Crew]) -> FaultError:
    pools = list(dict.fromkeys(crew.pool for crew in crews))
    message = f"{listed([unit.name, *(f'{pool!r}' for pool in pools)])} have no hour in common"
    related = tuple((plant.pools[pool].span, "the pool is here") for pool in pools)
    hint = "change the `works` of the unit, of the pool or of someone in it"
    return FaultError("no-common-hours", message, crews[-1].span, hint, related)


def warn_of_idle_hours(context: Context, plant: Plant) -> None:
    """Warns of shifts and calendars that nobody works, and of units that are never open."""
    calendar, warn, top = plant.calendar, context.findings.warn, context.program.top
    named: Works = calendar.worked.union(*(person.works for person in plant.operators.values()))
    worked = calendar.shifts_of(named)
    in_use = {shift.calendar for shift in worked}
    for node in top.every("calendar"):
        if node[0].name not in in_use:
            hint = f"add `works {node[0].text}` to a unit, a pool or a person"
            warn("unused", f"nobody works '{node[0].name}'", node[0].span, hint)
    for shift in calendar.all_shifts:
        if shift not in worked and not shift.is_always and shift.calendar in {"", *in_use}:
            hint = "add it to the `works` of a unit, a pool or a person"
            warn("unused", f"nobody works '{shift.name}'", shift.span, hint)
    for unit in plant.units.values():
        if plant.availability.on(unit.name).opens.first_open(0) >= NEVER:
            message = f"{unit.name} is never open from the plan's start on"
            warn("never-open", message, unit.span, "check its `works`, its `pause` and its crew")
    for pool in top.every("pool"):
        lines, clause = pool.inside.statements, pool.find("works")
        if clause and lines and all(line.find("works") for line in lines):
            context.never_applies(clause, "everyone in the pool has their own")
    if calendar.origin is None:
        for statement in top.every("timezone"):
            context.never_applies(statement, "the plan has no date")
