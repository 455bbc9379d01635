"""The calendar's arithmetic, against a list of every working minute."""

from datetime import date, datetime, timedelta
from random import Random

import pytest

from hfsdsl.plant.calendar import DAY, Calendar, Shift
from hfsdsl.plant.source import Span

HOUR, DAYS = 3600, 40


def random_calendar(seed):
    random = Random(seed)

    def shift(name, *hours):
        weekdays = frozenset(random.sample(range(7), random.randint(1, 7)))
        return Shift(name, weekdays, tuple((a * HOUR, b * HOUR) for a, b in hours), Span("test"))

    shifts = [shift("day", (6, 11), (12, 14)), shift("late", (14, 22)), shift("night", (22, 30))]
    origin = datetime(2026, 3, 2) + timedelta(hours=random.randrange(7 * 24))
    first = date(2026, 3, 1) + timedelta(random.randrange(14))
    closed = ((first, first + timedelta(random.randrange(4))),)
    return Calendar(origin, tuple(random.sample(shifts, random.randint(1, 3))), closed)


def working_minutes(calendar):
    """The clock second at which each begins."""
    minutes = []
    for offset in range(-1, DAYS):
        day = calendar.origin.date() + timedelta(offset)
        if not any(first <= day <= last for first, last in calendar.closed):
            midnight = offset * DAY - calendar.origin.hour * HOUR
            periods = (p for s in calendar.shifts if day.weekday() in s.weekdays for p in s.periods)
            minutes += (midnight + at for start, end in periods for at in range(start, end, 60))
    return sorted(minute for minute in minutes if minute >= 0)


@pytest.mark.parametrize("seed", range(20))
def test_working_time_maps_to_the_clock_and_back(seed):
    calendar = random_calendar(seed)
    for place, clock in list(enumerate(working_minutes(calendar)))[::59]:
        assert calendar.start_clock(60 * place) == clock
        assert calendar.end_clock(60 * place + 60) == clock + 60
        assert calendar.working(clock + 7) == 60 * place + 7


@pytest.mark.parametrize("seed", range(20))
def test_pauses_are_the_gaps_between_working_minutes(seed):
    calendar = random_calendar(seed)
    minutes = working_minutes(calendar)
    gaps = [(60 * n, minutes[n] - minutes[n - 1] - 60) for n in range(1, len(minutes))]
    assert list(calendar.pauses(0, gaps[-1][0])) == [gap for gap in gaps if gap[1]]


def test_a_date_centuries_away_is_reached_exactly():
    calendar = random_calendar(0)
    far = 300 * 52 * calendar.week
    assert calendar.start_clock(far + calendar.week) - calendar.start_clock(far) == 7 * DAY
