"""Sets of clock seconds, hours and summer time, against lists of whole hours."""

from datetime import UTC, date, datetime, time, timedelta
from random import Random
from zoneinfo import ZoneInfo

import pytest

from hfsdsl.plant.calendar import NEVER, WEEK, Calendar, ClockSet, Hours, Shift
from hfsdsl.plant.source import Span

HOUR = 3600
HOURS = range(-400, 900)


def random_set(random, depth=2):
    """A set, and the hours in it."""
    if depth:
        (one, mine), (other, theirs) = random_set(random, depth - 1), random_set(random, depth - 1)
        return random.choice(
            [
                (one | other, mine | theirs),
                (one & other, mine & theirs),
                (one - other, mine - theirs),
            ]
        )
    periods = [(at := random.randrange(-200, 600), at + random.randrange(90)) for _ in range(3)]
    seconds = [(start * HOUR, end * HOUR) for start, end in periods]
    if random.random() < 0.4:
        return ClockSet.of(seconds), {hour for period in periods for hour in range(*period)}
    hours = {hour for hour in HOURS if any((hour - a) % 168 < b - a for a, b in periods)}
    return ClockSet.weekly(seconds), hours


def hours_in(periods):
    return {hour for start, end in periods for hour in range(start // HOUR, end // HOUR)}


@pytest.mark.parametrize("seed", range(40))
def test_sets_combine_and_count_as_their_hours_do(seed):
    seconds, hours = random_set(Random(seed))
    assert hours_in(seconds.periods(HOURS[0] * HOUR, (HOURS[-1] + 1) * HOUR)) == hours
    assert bool(seconds) == bool(hours)
    before = sum(hour < 0 for hour in hours)
    for place, hour in enumerate(sorted(hours), -before):
        assert seconds.passed(hour * HOUR + 7) == place * HOUR + 7
        assert seconds.reached(place * HOUR) == hour * HOUR


def test_work_advances_only_in_its_hours():
    day = Shift("day", frozenset(range(7)), ((8 * HOUR, 16 * HOUR),), Span("test"))
    calendar = Calendar(datetime(2026, 3, 2), (day,))
    mornings = Hours(calendar, ClockSet.of([(8 * HOUR, 12 * HOUR), (32 * HOUR, 36 * HOUR)]))
    assert mornings.end_of(HOUR, 3 * HOUR) == 4 * HOUR
    assert mornings.end_of(HOUR, 4 * HOUR) == 9 * HOUR
    assert mornings.end_of(HOUR, 8 * HOUR) == NEVER
    assert mornings.first_open(4 * HOUR) == 8 * HOUR
    assert mornings.start_to_end_by(9 * HOUR, 2 * HOUR) == 3 * HOUR
    assert mornings.start_to_end_from(5 * HOUR, HOUR) == 3 * HOUR + 1


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Santiago", "Australia/Sydney"])
@pytest.mark.parametrize("hours", [(22, 30), (2, 10), (0, 24), (18, 26)])
def test_shifts_keep_their_local_times_all_year(zone, hours):
    closed = (date(2026, 3, 27), date(2026, 3, 27))
    shift = Shift("any", frozenset({0, 4, 5, 6}), (tuple(h * HOUR for h in hours),), Span("test"))
    calendar = Calendar(datetime(2026, 1, 7), (shift,), (closed,), zone=zone)

    def clock(day, hour):
        local = (datetime.combine(day, time()) + timedelta(hours=hour), calendar.origin)
        moment, zero = (each.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC) for each in local)
        return int((moment - zero).total_seconds())

    days = [date(2026, 1, 7) + timedelta(number) for number in range(52 * 7 - 1)]
    worked = [day for day in days if day.weekday() in shift.weekdays and day != closed[0]]
    expected = [(clock(day, hours[0]), clock(day, hours[1])) for day in worked]
    assert hours_in(calendar.axis.periods(0, 52 * WEEK)) == hours_in(expected)
    shifts = calendar.worked_shifts(0, calendar.working(52 * WEEK) - 1)
    assert [calendar.start_clock(each.start) for each in shifts] == [at for at, _ in expected]
