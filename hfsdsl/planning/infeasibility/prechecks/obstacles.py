"""Steps that can never be made, whatever else is planned, and the routes that they block."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from hfsdsl.planning.infeasibility.prechecks.start_times import (
    BetweenDowntimes,
    Covered,
    StartRule,
    WithinShift,
    can_start,
)
from hfsdsl.plant.calendar import NEVER
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.concepts.routes import Network, Size, step_lengths
from hfsdsl.plant.ir import Availability, Crew, Feature, Operator, Part, Plant, Unit
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import duration

T = TypeVar("T")
ABSENCES = frozenset({Feature.ROSTERS, Feature.PERSONAL_HOURS})


@dataclass(frozen=True)
class Move:
    """A batch goes from one unit to the next. None is the start or the end of its route."""

    product: str
    size: Size | None
    earlier: str | None
    unit: str | None


@dataclass(frozen=True)
class Obstacle:
    """Why a step of some length can never be made."""

    code: str
    seconds: int
    reason: str  # it follows "but"
    hint: str
    related: tuple[tuple[Span, str], ...]


def blocking(
    product: str, ways: Iterable[Network], bar: Callable[[Move], T | None]
) -> list[tuple[Move, T]]:
    """Where each route is barred, and by what; empty if any route is free."""
    found = []
    for network in ways:
        moves = [Move(product, network.size, None, name) for name in network.firsts]
        reached = set()
        while moves:
            if (move := moves.pop()).unit in reached:
                continue
            if (why := bar(move)) is not None:
                found.append((move, why))
            elif move.unit is None:
                return []
            else:
                reached.add(move.unit)
                onward = network.onward[move.unit]
                moves += (Move(product, network.size, move.unit, name) for name in onward)
    return found


class Obstacles:
    """Judges steps by the rules that hold week after week, as if each crew were one person.

    What fails then is bad input. With `in_full`, dated limits and head counts are judged too.
    """

    def __init__(self, plant: Plant, *, in_full: bool = False) -> None:
        self._plant, self._in_full = plant, in_full
        self._rules: dict[str, list[StartRule]] = {}
        self._known: dict[tuple[str, int, bool], Obstacle | None] = {}

    def at(self, move: Move) -> Obstacle | None:
        if move.unit is None:
            return None
        unit, size = self._plant.units[move.unit], move.size
        least, most = step_lengths(unit, move.product, size)
        for cleaning in unit.cleaning:
            if cleaning.use(least) > cleaning.most_use:
                reason = f"{unit.name} must be cleaned every {duration(cleaning.most_use)}"
                hint = "no step stops for a clean; allow more, or shorten the step"
                related = ((cleaning.span, "the rule"),)
                return Obstacle("longer-than-clean", least, reason, hint, related)
        if move.earlier:
            pumping = link(self._plant, move.product, move.earlier).transfer_seconds
            least += pumping(size.low if size else None)
            most += pumping(size.high if size else None)
        key = unit.name, least, least == most
        if key not in self._known:
            self._known[key] = self._in_time(unit, least, is_exact=least == most)
        return self._known[key]

    def _in_time(self, unit: Unit, seconds: int, *, is_exact: bool) -> Obstacle | None:
        if unit.name not in self._rules:
            self._rules[unit.name] = list(self._rules_on(unit))
        plant, rules = self._plant, self._rules[unit.name] if seconds else []
        if not is_exact:  # a longer step may end at a better time
            rules = [r for r in rules if not (isinstance(r, Covered) and r.crew.part is Part.LAST)]
        if can_start(plant, unit.name, seconds, rules):
            return None
        if not can_start(plant, unit.name, seconds, ()):
            return self._out_of_hours(unit, seconds)
        for rule in rules:
            if len(rules) == 1 or not can_start(plant, unit.name, seconds, [rule]):
                return self._described(rule, unit, seconds)
        related = tuple(self._described(rule, unit, seconds).related[0] for rule in rules)
        reason = "there is no time at which it keeps all the rules on its hours and its crews"
        return Obstacle("no-start-time", seconds, reason, "loosen one of these rules", related)

    def _rules_on(self, unit: Unit) -> Iterator[StartRule]:
        plant = self._plant
        if plant.stage_of(unit.name).within_shift:
            yield WithinShift(plant, unit)
        if unit.weekly_down:
            yield BetweenDowntimes(self._availability, unit)
        runs = plant.availability.on(unit.name).runs
        for crew in (crew for crew in unit.crews if crew.fewest and plant.pools[crew.pool].members):
            if plant.features & ABSENCES:
                yield Covered(self._availability, runs, crew, crew.fewest if self._in_full else 1)

    @cached_property
    def _availability(self) -> Availability:
        plant = self._plant
        if self._in_full:
            return plant.availability
        units = {name: replace(unit, down=()) for name, unit in plant.units.items()}
        people = {name: Operator(name, works=each.works) for name, each in plant.operators.items()}
        return Availability(plant.calendar, units, plant.pools, people)

    def _out_of_hours(self, unit: Unit, seconds: int) -> Obstacle:
        hours = self._plant.availability.on(unit.name)
        if (first := hours.opens.first_open(0)) >= NEVER:
            reason = f"{unit.name} is never open from the plan's start on"
        else:
            left = hours.runs.seconds.passed(NEVER) - hours.runs.passed(first)
            reason = f"the hours of {unit.name} run out after {duration(left)}"
        hint = "check its `works`, its `pause` and the hours of its crew"
        related = ((unit.works_span or unit.span, "its hours"),)
        return Obstacle("hours-run-out", seconds, reason, hint, related)

    def _described(self, rule: StartRule, unit: Unit, seconds: int) -> Obstacle:
        if isinstance(rule, Covered):
            return self._uncovered(rule.crew, rule.count, seconds)
        if isinstance(rule, WithinShift):
            return self._longer_than_shift(unit, seconds)
        reason = f"that fits between no two of the weekly times at which {unit.name} is down"
        hint = (
            "if the batch may stay inside meanwhile, write `pause every` in place of `down every`"
        )
        related = tuple((window.span, "it is down here") for window in unit.weekly_down)
        return Obstacle("between-downtimes", seconds, reason, hint, related)

    def _uncovered(self, crew: Crew, count: int, seconds: int) -> Obstacle:
        pool, is_whole = self._plant.pools[crew.pool], crew.part is Part.WHOLE
        part = "all of it" if is_whole else f"its {crew.part} {duration(crew.length(seconds))}"
        if count > 1:
            reason = f"{count} of {pool.name} are never present together for {part}"
        elif pool.handover:
            reason = f"the hours of {pool.name} never cover {part}"
        else:
            reason = f"nobody of {pool.name} is ever present for {part}"
        hint = (
            "widen someone's hours" + ", or ask for the crew only `for first` some time" * is_whole
        )
        if not pool.handover and len(pool.members) > 1:
            hint = f"add `handover` to {pool.name} if its people relieve one another, or {hint}"
        related = ((crew.span or pool.span, "the crew"), (pool.span, "the pool"))
        return Obstacle("uncovered-duty", seconds, reason, hint, related)

    def _longer_than_shift(self, unit: Unit, seconds: int) -> Obstacle:
        stage, shifts = self._plant.stage_of(unit.name), self._plant.calendar.shifts_of(unit.works)
        shift = max(shifts, key=lambda shift: shift.length)
        if seconds > shift.length and not unit.unattended:
            lack = f"the longest, {shift.name}, has {duration(shift.length)} of work"
        else:
            lack = f"none that {unit.name} works has that much time for it"
        reason = f"that step must stay within a shift, and {lack}"
        hint = f"lengthen a shift, shorten the step, or drop `within shift` from {stage.name}"
        related = (
            (stage.within_shift or stage.span, "the rule"),
            (shift.span, "the longest shift"),
        )
        return Obstacle("longer-than-shift", seconds, reason, hint, related)
