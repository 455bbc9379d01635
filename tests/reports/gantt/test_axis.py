"""Clock axes and printed days, on calendars of every kind."""

from itertools import pairwise

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.reports.formatting.markup import text_width
from hfsdsl.reports.gantt.axis import plan_axis
from hfsdsl.reports.gantt.days import day_sheets
from hfsdsl.reports.gantt.labels import Widths
from hfsdsl.reports.gantt.ticks import SIZE, date_ticks, time_ticks
from hfsdsl.reports.gantt.tracks import Tracks
from hfsdsl.reports.html.page import page_bytes
from tests.support.samples import batch, schedule_of, step

CALENDARS = {
    "undated": "",
    "always open": "start 2026-12-30 17:43",
    "days": "start 2026-03-06; shift day Mon-Fri 08:00-16:30 { break 12:00-12:30 }",
    "nights": "start 2026-03-06; shift night 22:00-06:00",
}


def steps_of(calendar, minutes, *starts, units="U"):
    plant = parse_plant(f"""products A; {CALENDARS[calendar]}
        stage s {{ equipment {units} {{ time {minutes} min }} }}
        demand {{ A {len(starts)} batches }}""")
    batches = (batch(plant, 0, n, None, step("U", t, t + minutes)) for n, t in enumerate(starts, 1))
    return plant, schedule_of(plant, list(batches))


def sheet_titles(plant, schedule):
    source = Tracks(plant, schedule)
    return [sheet.title for sheet in day_sheets(source, source.by_unit)]


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("minutes", [1, 700, 20_000, 3_000_000])
def test_every_width_has_labels_and_none_collide(calendar, minutes):
    plant, schedule = steps_of(calendar, minutes, 0)
    axis = plan_axis(plant.calendar, schedule.batches)
    rows = [list(ticks(axis, Widths(560, 20_000))) for ticks in (date_ticks, time_ticks)]
    for width in (560, 777, 1234, 5000, 19_999):
        shown = [[tick for tick in row if width in tick.widths] for row in rows]
        assert any(shown)
        for left, right in (pair for row in shown for pair in pairwise(row)):
            assert text_width(left.text, SIZE) < (right.place - left.place) * width


@pytest.mark.parametrize("calendar", CALENDARS)
def test_a_long_idle_time_is_folded_away(calendar):
    plant, schedule = steps_of(calendar, 60, 0, 4_800_000)
    axis = plan_axis(plant.calendar, schedule.batches)
    steps = [made.steps[0] for made in schedule.batches]
    assert [axis.extent(each.start, each.end) for each in steps] == [(0, 0.5), (0.5, 0.5)]
    assert len(sheet_titles(plant, schedule)) == 2


@pytest.mark.parametrize(
    ("calendar", "titles"),
    [
        ("undated", ["Minutes 0 to 1,440"]),
        ("always open", ["Wed 30 Dec 2026", "Thu 31 Dec 2026"]),
        ("days", ["Fri 6 Mar 2026", "Mon 9 Mar 2026", "Tue 10 Mar 2026"]),
        ("nights", ["Thu 5 Mar 2026", "Fri 6 Mar 2026", "Sat 7 Mar 2026", "Sun 8 Mar 2026"]),
    ],
)
def test_a_sheet_is_a_working_day(calendar, titles):
    assert sheet_titles(*steps_of(calendar, 1440, 0)) == titles


def test_holding_fills_a_break_that_work_leaves_free():
    plant, schedule = steps_of("days", 240, 0, 240)
    axis = plan_axis(plant.calendar, schedule.batches)
    assert axis.extent(240 * 60, 480 * 60)[0] == 270 / 510
    held = axis.calendar.end_clock(240 * 60), axis.calendar.end_clock(480 * 60)
    assert axis.extent(240 * 60, 480 * 60, held)[0] == 240 / 510


def test_many_units_take_several_sheets_a_day():
    units = ", ".join(["U", *(f"V{index}" for index in range(30))])
    titles = sheet_titles(*steps_of("days", 60, 0, units=units))
    assert titles == ["Fri 6 Mar 2026 (1 of 2)", "Fri 6 Mar 2026 (2 of 2)"]


@pytest.mark.parametrize("calendar", CALENDARS)
@pytest.mark.parametrize("minutes", [0, 3_000_000])
def test_plans_of_no_time_and_of_years_get_a_small_page(calendar, minutes):
    plant, schedule = steps_of(calendar, minutes, 0)
    assert sheet_titles(plant, schedule) == ["The whole plan"]
    assert len(page_bytes(plant, schedule)) < 1_000_000
