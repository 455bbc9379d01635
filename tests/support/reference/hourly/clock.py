"""The plant's rules on time, as plain sets of clock hours. Hour 0 is the plan's first."""

from bisect import bisect_left
from datetime import UTC, datetime, time, timedelta
from zoneinfo import ZoneInfo

HOUR = 3600
DAYS = 9
ALWAYS = frozenset(range(24 * (DAYS - 1)))


class Unsettled(Exception):
    """Brute force cannot tell: the plant is not in whole hours, or has too many plans."""


def whole(seconds):
    if seconds % HOUR:
        raise Unsettled("not in whole hours")
    return seconds // HOUR


class Clock:
    """When each unit and person can work, and how clock hours turn into working time."""

    def __init__(self, plant):
        self.plant, self.calendar, units = plant, plant.calendar, plant.units.values()
        self.origin = self.calendar.origin
        self.days = [self.origin.date() + timedelta(n) for n in range(-1, DAYS)]
        own = {unit.name: self._hours(unit.works) for unit in units}
        is_continuous = any(unit.unattended for unit in units)
        self.axis = sorted(ALWAYS if is_continuous else frozenset().union(*own.values()))
        self.opens, self.runs, self.setups, self.down, self.shifts = {}, {}, {}, {}, {}
        for name, unit in plant.units.items():
            paused = self._windows(unit.pauses, unit.weekly_pauses)
            usable = own[name] - paused
            self.opens[name] = self._cut(usable, unit.crews)
            self.runs[name] = sorted(ALWAYS - paused) if unit.unattended else self.opens[name]
            self.setups[name] = self._cut(usable, filter(None, [unit.setup_crew]))
            self.down[name] = self._windows(unit.down, unit.weekly_down) | self._outside(unit)
            self.shifts[name] = self._shift_spans(unit.works)
        self.present = {
            (pool.name, name): self._presence(pool.name, plant.operators[name])
            for pool in plant.pools.values()
            for name in pool.members
        }

    def working(self, hour):
        """In seconds, as plans have it."""
        return HOUR * bisect_left(self.axis, hour)

    def opening(self, seconds):
        """The clock hour at which a working time begins."""
        place = max(whole(seconds), 0)
        return self.axis[place] if place < len(self.axis) else len(ALWAYS)

    def closing(self, limit):
        return (
            self.opening(limit.seconds) if limit.pause_clock is None else whole(limit.pause_clock)
        )

    def pool_hours(self, pool):
        members = self.plant.pools[pool].members
        return frozenset().union(*(self._hours(self.plant.operators[n].works) for n in members))

    def _hour_at(self, day, second):
        moment = datetime.combine(day, time()) + timedelta(seconds=second)
        zone = ZoneInfo(self.calendar.zone) if self.calendar.zone else UTC
        stamps = [each.replace(tzinfo=zone).timestamp() for each in (moment, self.origin)]
        return whole(int(stamps[0] - stamps[1]))

    def _between(self, day, start, end):
        return range(self._hour_at(day, start), self._hour_at(day, end))

    def _worked(self, works):
        """Each shift that `works` names, with each day on which it is worked."""
        for shift in self.calendar.shifts + self.calendar.other_shifts:
            for day in self.days if works & {shift.name, shift.calendar} else ():
                if shift.dates:
                    is_worked = _covers([shift.dates], day)
                else:
                    is_closed = _covers([*self.calendar.closed, *shift.closed], day)
                    is_worked = day.weekday() in shift.weekdays and not is_closed
                if is_worked:
                    yield shift, day

    def _never_stops(self, works):
        return "" in works and not self.calendar.shifts

    def _hours(self, works, keeps=lambda shift: True):
        if self._never_stops(works):
            return ALWAYS
        periods = ((day, *p) for s, day in self._worked(works) if keeps(s) for p in s.periods)
        return ALWAYS & {hour for period in periods for hour in self._between(*period)}

    def _shift_spans(self, works):
        worked = list(self._worked(works))
        if self._never_stops(works) or any(shift.is_always for shift, _ in worked):
            return [range(len(ALWAYS))]
        return [self._between(day, s.periods[0][0], s.periods[-1][1]) for s, day in worked]

    def _windows(self, dated, weekly=()):
        spans = [range(self.closing(w.closing), self.opening(w.end)) for w in dated]
        for window in weekly:
            days = (day for day in self.days if day.weekday() in window.weekdays)
            spans += [self._between(day, window.start, window.end) for day in days]
        return frozenset().union(*spans)

    def _outside(self, thing):
        """The hours before a unit's or a person's `from`, and after their `until`."""
        first = self.opening(thing.available_from.seconds) if thing.available_from else 0
        last = self.closing(thing.available_until) if thing.available_until else len(ALWAYS)
        return ALWAYS - set(range(first, last))

    def _cut(self, hours, crews):
        pools = (self.pool_hours(crew.pool) for crew in crews if crew.part == "whole")
        return sorted(hours.intersection(*pools))

    def _presence(self, pool, person):
        rostered = self._hours(person.works, lambda shift: shift.has(pool, person.name))
        return rostered - self._windows(person.off) - self._outside(person)


def advance(hours, start, length):
    """The hours in which work of that length advances; None if there are too few."""
    first = bisect_left(hours, start)
    used = tuple(hours[first : first + length])
    return used if len(used) == length else None


def _covers(spans, day):
    return any(first <= day <= last for first, last in spans)
