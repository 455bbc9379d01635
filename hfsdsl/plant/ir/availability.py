"""When units and people can work: all the rules on time, as hours and forbidden windows."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import and_, or_

from hfsdsl.plant.calendar import NEVER, WEEK, Calendar, ClockSet, Hours, Period
from hfsdsl.plant.calendar.shifts import every_week
from hfsdsl.plant.ir.equipment import Unit
from hfsdsl.plant.ir.limits import WeeklyWindow, Window
from hfsdsl.plant.ir.people import Crew, Operator, Part, Pool


@dataclass(frozen=True)
class StepHours:
    """The hours of the work on one unit."""

    opens: Hours  # in which a step may start
    runs: Hours  # in which it advances: the same, unless it is unattended
    setup: Hours  # in which a setup starts and advances

    @property
    def are_whole(self) -> bool:
        return self.opens.is_whole and self.runs.is_whole and self.setup.is_whole


@dataclass(frozen=True)
class Availability:
    """The hours of a plant's units and people. Equal hours are the same object."""

    calendar: Calendar
    units: Mapping[str, Unit]
    pools: Mapping[str, Pool]
    operators: Mapping[str, Operator]
    _hours: dict[ClockSet, Hours] = field(default_factory=dict)
    _steps: dict[str, StepHours] = field(default_factory=dict)
    _alike: dict[object, StepHours] = field(default_factory=dict)
    _presence: dict[tuple[str, str], Hours] = field(default_factory=dict)
    _weekly_down: dict[str, list[ClockSet]] = field(default_factory=dict)

    def on(self, unit: str) -> StepHours:
        """A unit that the plant does not have, as in an old plan, has all of working time."""
        if unit not in self._steps:
            whole = self._within_axis(ClockSet.always())
            rules = self.units.get(unit)
            self._steps[unit] = self._shared(rules) if rules else StepHours(whole, whole, whole)
        return self._steps[unit]

    def own_hours(self, unit: str) -> Hours:
        """What a unit `works`, whatever its pauses and its crews' hours."""
        return self._within_axis(self.calendar.clock_set(self.units[unit].works))

    def hours_of(self, people: Iterable[str]) -> Hours:
        """What any of these people `works`, whether or not they are present."""
        works = frozenset[str]().union(*{self.operators[name].works for name in people})
        return self._within_axis(self.calendar.clock_set(works))

    def common(self, *hours: Hours) -> Hours:
        if len(set(hours)) == 1:
            return hours[0]
        return self._within_axis(reduce(and_, (each.seconds for each in hours)))

    def usable(self, unit: str) -> Hours:
        """When a step can advance on a unit, since that is not down either."""
        dated = self._on_clock([(window.start, window.end) for window in self.units[unit].down])
        return self._within_axis(self.on(unit).runs.seconds - dated - self.weekly_down(unit))

    def weekly_down(self, unit: str) -> ClockSet:
        return reduce(or_, map(self._each_week, self.units[unit].weekly_down), ClockSet())

    def pauses(self, unit: str) -> Hours:
        return self._within_axis(self._paused(self.units[unit]))

    def presence(self, pool: str, operator: str) -> Hours:
        """When someone is there to work for a pool."""
        if (pool, operator) not in self._presence:
            arrives = self.operators[operator].available_from
            before = self._on_clock([(-NEVER, arrives.seconds)] if arrives else [])
            seconds = self.attendance(pool, operator).seconds - before
            self._presence[pool, operator] = self._within_axis(seconds)
        return self._presence[pool, operator]

    def attendance(self, pool: str, operator: str) -> Hours:
        """Someone's presence as if they had arrived long ago."""
        calendar, person = self.calendar, self.operators[operator]
        shifts = calendar.shifts_of(person.works)
        rostered = [shift for shift in shifts if shift.has(pool, operator)]
        is_thin = len(rostered) < len(shifts) and not calendar.never_stops(person.works)
        seconds = calendar.union(rostered) if is_thin else calendar.clock_set(person.works)
        away = [(window.start, window.end) for window in person.off]
        away += [(limit.seconds, NEVER) for limit in [person.available_until] if limit]
        return self._within_axis(seconds - self._on_clock(away))

    def downtime(self, unit: str) -> ClockSet:
        """All of a unit's forbidden windows, on the clock."""
        rules, clock = self.units[unit], self.calendar.start_clock
        dated = ClockSet.of(
            (clock(w.start) if w.pause_clock is None else w.pause_clock, clock(w.end))
            for w in rules.down
        )
        return reduce(or_, map(self._each_week, rules.weekly_down), dated)

    def forbidden(self, unit: str, start: int, end: int) -> list[Window]:
        """When a unit is down, in order: all dated windows, and weekly ones near these times."""
        calendar, rules = self.calendar, self.units[unit]
        if not rules.weekly_down:
            return list(rules.down)
        if unit not in self._weekly_down:
            self._weekly_down[unit] = [self._each_week(rule) for rule in rules.weekly_down]
        near = calendar.start_clock(start) - WEEK, calendar.start_clock(end) + WEEK
        weekly = (
            Window.on_clock(first, last, calendar, rule.span)
            for rule, seconds in zip(rules.weekly_down, self._weekly_down[unit], strict=True)
            for first, last in seconds.periods(*near)
        )
        return sorted([*rules.down, *weekly], key=lambda window: (window.start, window.end))

    def has_shifts(self, unit: str) -> bool:
        """Whether `within shift` has any shift to speak of on this unit."""
        return self.calendar.has_shifts(self.units[unit].works)

    def shift_end(self, unit: str, start: int) -> int:
        """The latest end, under `within shift`, of a step that starts then."""
        if not self.has_shifts(unit):
            return NEVER
        shifts = self.calendar.worked_shifts(start, start, self.units[unit].works)
        return max((shift.end for shift in shifts), default=start)

    def _shared(self, unit: Unit) -> StepHours:
        """Worked out once for units with the same rules, since a time zone makes it slow."""
        key = unit.works, unit.unattended, unit.pauses, unit.weekly_pauses, unit.crews
        if (key, unit.setup_crew) not in self._alike:
            self._alike[key, unit.setup_crew] = self._step_hours(unit)
        return self._alike[key, unit.setup_crew]

    def _step_hours(self, unit: Unit) -> StepHours:
        paused = self._paused(unit)
        own = self.calendar.clock_set(unit.works) - paused
        opens = self._cut_to_crews(own, unit.crews)
        runs = self._within_axis(ClockSet.always() - paused) if unit.unattended else opens
        setup_crews = [unit.setup_crew] if unit.setup_crew else []
        return StepHours(opens, runs, self._cut_to_crews(own, setup_crews))

    def _paused(self, unit: Unit) -> ClockSet:
        dated = self._on_clock([(window.start, window.end) for window in unit.pauses])
        return reduce(or_, map(self._each_week, unit.weekly_pauses), dated)

    def _cut_to_crews(self, seconds: ClockSet, crews: Sequence[Crew]) -> Hours:
        pools = (self.pools[crew.pool] for crew in crews if crew.part is Part.WHOLE and crew.most)
        works = ({self.operators[name].works for name in pool.members} for pool in pools)
        hours = (self.calendar.clock_set(frozenset().union(*each)) for each in works if each)
        return self._within_axis(reduce(and_, hours, seconds))

    def _each_week(self, window: WeeklyWindow) -> ClockSet:
        return every_week(self.calendar.local, window.weekdays, [(window.start, window.end)])

    def _on_clock(self, periods: Sequence[Period]) -> ClockSet:
        def clock(time: int) -> int:
            return time if abs(time) >= NEVER else self.calendar.start_clock(time)

        return ClockSet.of((clock(start), clock(end)) for start, end in periods)

    def _within_axis(self, seconds: ClockSet) -> Hours:
        seconds &= self.calendar.axis
        return self._hours.setdefault(seconds, Hours(self.calendar, seconds))
