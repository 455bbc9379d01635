"""Clock axes and working days, on calendars of every kind."""

from itertools import pairwise

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.reports.formatting.markup import text_width
from hfsdsl.reports.gantt.axis import plan_axis
from hfsdsl.reports.gantt.layout.labels import Widths
from hfsdsl.reports.gantt.layout.ticks import SIZE, date_ticks, time_ticks
from hfsdsl.reports.gantt.tracks import Tracks
from hfsdsl.reports.html.page import page_bytes
from hfsdsl.reports.html.work_lists import working_days
from tests.support.samples import batch, schedule_of, step

CALENDARS = {
    "undated": "",
    "always open": "start 2026-12-30 17:43",
    "days": "start 2026-03-06; shift day Mon-Fri 08:00-16:30 { break 12:00-12:30 }",
    "nights": "start 2026-03-06; shift night 22:00-06:00",
}


def steps_of(calendar, minutes, *starts):
    plant = parse_plant(f"""products A; {CALENDARS[calendar]}
        stage s {{ equipment U {{ time {minutes} min }} }}
        demand {{ A {len(starts)} batches }}""")
    batches = (batch(plant, 0, n, None, step("U", t, t + minutes)) for n, t in enumerate(starts, 1))
    return plant, schedule_of(plant, list(batches))


def day_names(plant, schedule):
    return [day.name for day in working_days(Tracks(plant, schedule))]


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("minutes", [1, 700, 20_000, 3_000_000])
def test_every_width_has_labels_and_none_collide(calendar, minutes):
    plant, schedule = steps_of(calendar, minutes, 0)
    axis = plan_axis(plant, schedule.batches)
    rows = [list(ticks(axis, Widths(560, 20_000))) for ticks in (date_ticks, time_ticks)]
    for width in (560, 777, 1234, 5000, 19_999):
        shown = [[tick for tick in row if tick.widths.has(width)] for row in rows]
        assert any(shown)
        for left, right in (pair for row in shown for pair in pairwise(row)):
            assert text_width(left.text, SIZE) < (right.place - left.place) * width


@pytest.mark.parametrize("calendar", CALENDARS)
def test_a_long_idle_time_is_folded_away(calendar):
    plant, schedule = steps_of(calendar, 60, 0, 4_800_000)
    axis = plan_axis(plant, schedule.batches)
    steps = [made.steps[0] for made in schedule.batches]
    clocks = [(each.start_clock(plant.calendar), each.end_clock(plant.calendar)) for each in steps]
    assert [axis.extent(*each) for each in clocks] == [(0, 0.5), (0.5, 0.5)]


@pytest.mark.parametrize(
    ("calendar", "names"),
    [
        ("undated", []),
        ("always open", ["Wed 30 Dec", "Thu 31 Dec"]),
        ("days", ["Fri 6 Mar", "Mon 9 Mar", "Tue 10 Mar"]),
        ("nights", ["Thu 5 Mar", "Fri 6 Mar", "Sat 7 Mar", "Sun 8 Mar"]),
    ],
)
def test_a_night_shift_belongs_to_the_day_on_which_it_begins(calendar, names):
    assert day_names(*steps_of(calendar, 480, 0, 480, 960)) == names


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("minutes", [0, 3_000_000])
def test_plans_of_no_time_and_of_years_get_a_small_page(calendar, minutes):
    plant, schedule = steps_of(calendar, minutes, 0)
    assert len(page_bytes(plant, schedule)) < 1_000_000
