"""The marks for when a unit or a person cannot work."""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

from hfsdsl.plant.calendar import ClockSet, Period
from hfsdsl.plant.ir import Operator, Plant, Unit, Window
from hfsdsl.reports.formatting.clock import Clock
from hfsdsl.reports.gantt.axis import Axis
from hfsdsl.reports.gantt.marks import Details, Mark


class Closures:
    """Shades each row's own closed hours."""

    def __init__(self, plant: Plant, axis: Axis) -> None:
        self._plant, self._axis, self._clock = plant, axis, Clock(plant.calendar)
        self._closed: dict[ClockSet, list[Mark]] = {}

    def of_unit(self, unit: Unit) -> Iterator[Mark]:
        availability, name, axis = self._plant.availability, unit.name, self._axis
        paused = availability.pauses(name).seconds
        yield from self._outside(availability.on(name).opens.seconds | paused)
        yield from self._before_and_after(unit, f"{name} is not available")
        yield from (self._mark("pause", each, f"{name} pauses") for each in axis.shown(paused))
        working = self._plant.calendar.working
        down = availability.forbidden(name, working(axis.start), working(axis.end))
        yield from self._windows("down", down, f"{name} is down")

    def of_operator(self, operator: Operator) -> Iterator[Mark]:
        yield from self._outside(presence(self._plant, operator.name))
        yield from self._before_and_after(operator, f"{operator.name} is not there")
        yield from self._windows("away", operator.off, f"{operator.name} is off")

    def _outside(self, hours: ClockSet) -> list[Mark]:
        if hours not in self._closed:
            axis = self._axis
            parts = tuple(("closed", *each) for each in axis.shown(ClockSet.always() - hours))
            mark = Mark("closed", axis.start, axis.end, "Outside its hours", (), parts=parts)
            self._closed[hours] = [mark] if parts else []
        return self._closed[hours]

    def _before_and_after(self, who: Unit | Operator, title: str) -> Iterator[Mark]:
        calendar, axis = self._plant.calendar, self._axis
        if who.available_from:
            opens = calendar.start_clock(who.available_from.seconds)
            if opens > axis.start:
                yield Mark("away", axis.start, opens, title, (("Until", self._clock.at(opens)),))
        if limit := who.available_until:
            closes = limit.pause_clock or calendar.end_clock(limit.seconds)
            if closes < axis.end:
                yield Mark("away", closes, axis.end, title, (("From", self._clock.at(closes)),))

    def _windows(self, kind: str, windows: Iterable[Window], title: str) -> Iterator[Mark]:
        calendar = self._plant.calendar
        for window in windows:
            period = calendar.start_clock(window.start), calendar.end_clock(window.end)
            if self._axis.extent(*period)[1]:
                yield self._mark(kind, period, title, (("Rule", window.span.text),))

    def _mark(self, kind: str, period: Period, title: str, more: Details = ()) -> Mark:
        return Mark(kind, *period, title, (("When", self._clock.between(*period)), *more))


def presence(plant: Plant, operator: str) -> ClockSet:
    """When someone is there for any of their pools."""
    pools = (pool.name for pool in plant.pools.values() if operator in pool.members)
    hours = (plant.availability.presence(pool, operator).seconds for pool in pools)
    return reduce(or_, hours, ClockSet())
