"""Hours, crews, windows and time zones, as the language gives them to the plant."""

from datetime import UTC, date, datetime
from fractions import Fraction

import pytest

from hfsdsl.api.saved_plans import moment
from hfsdsl.language import parse_plant
from hfsdsl.plant.calendar import DAY, OWN_SHIFTS
from hfsdsl.plant.ir import Crew, Part
from tests.language.helpers import HOUR, MINUTE, codes, errors, mixing, plant_with

MONDAY = "start 2026-03-02\n"
SHIFTS = f"""{MONDAY}shift early Mon-Fri 06:00-14:00; shift late Mon-Fri 14:00-22:00
calendar office {{ shift desk Mon-Sat 08:00-12:00; closed 2026-03-03 }}
"""
BERLIN = 'timezone "Europe/Berlin"\n'


def week_of(hours):
    """The hours that are worked on each day of the first week."""
    passed = hours.seconds.passed
    return [(passed((day + 1) * DAY) - passed(day * DAY)) // HOUR for day in range(7)]


@pytest.mark.parametrize(
    ("rule", "top", "week"),
    [
        ("", "", [16, 16, 16, 16, 16, 0, 0]),
        ("works early", "", [8, 8, 8, 8, 8, 0, 0]),
        ("works office", "closed 2026-03-05", [4, 0, 4, 0, 4, 4, 0]),
        ("works desk, late", "", [12, 8, 12, 12, 12, 4, 0]),
        ("works always", "closed 2026-03-05", [24, 24, 24, 0, 24, 24, 24]),
        ("works always", "shift always Sun 08:00-10:00", [0, 0, 0, 0, 0, 0, 2]),
        ("works desk", "shift desk Sun 08:00-10:00", [0, 0, 0, 0, 0, 0, 2]),
        ('works "office.desk"', "shift desk Sun 08:00-10:00", [4, 0, 4, 4, 4, 4, 0]),
        ("works c", "calendar c { closed 2026-03-03..2026-03-07 }", [24, 0, 0, 0, 0, 0, 24]),
        ("", "closed 2026-03-06; shift x 2026-03-06..2026-03-07 08:00-11:00", [16] * 4 + [3, 3, 0]),
        ("works early", "shift early 2026-03-02 13:00-16:00", [10, 8, 8, 8, 8, 0, 0]),
        ("pause every Mon, Thu 21:00..07:00", "", [15, 15, 16, 15, 15, 0, 0]),
        ("pause every day 12:00-13:00", "pause R 2026-03-03..2026-03-04", [15, 0, 0, 15, 15, 0, 0]),
    ],
)
def test_the_open_hours_of_a_unit(rule, top, week):
    plant = mixing(own=f"time 1 h; {rule}", top=SHIFTS + top)
    assert week_of(plant.availability.on("R").opens) == week


@pytest.mark.parametrize(("closed", "tuesday"), [("", 24), ("closed 2026-03-03", 0)])
def test_without_shifts_a_unit_stops_only_on_closed_days(closed, tuesday):
    for rule in ("", "works always"):
        plant = mixing("within shift", f"time 1 h; {rule}", MONDAY + closed)
        assert week_of(plant.availability.on("R").opens)[:3] == [24, tuesday, 24]
        assert plant.stages[0].within_shift is None


def test_working_time_is_that_of_the_units():
    plant = mixing("works early", "time 1 h; works office", f"{SHIFTS}operators p 1 works always")
    assert plant.calendar.worked == {"office"}
    assert plant.calendar.working(DAY) == 4 * HOUR
    assert mixing("unattended", "time 1 h", SHIFTS).calendar.working(DAY) == DAY


def test_people_have_their_own_hours_or_those_of_their_pools():
    plant = plant_with(
        SHIFTS,
        "operators p handover works early { Ana works late; Bo, Cy }",
        "operators q works office { Ana, Bo }; operators r { Cy, Di }",
    )
    works = {name: person.works for name, person in plant.operators.items()}
    assert works == {"Ana": {"late"}, "Bo": {"early", "office"}, "Cy": {"early"}, "Di": OWN_SHIFTS}
    assert plant.pools["p"].handover and not plant.pools["q"].handover


def test_days_off_add_up():
    plant = plant_with(
        SHIFTS,
        "operators p { Ana off 2026-03-05..2026-03-05 off 2026-03-02 06:00..10:00; Bo }",
        "off Ana, Bo 2026-03-03..2026-03-03",
    )
    assert week_of(plant.availability.presence("p", "Ana")) == [12, 0, 16, 0, 16, 0, 0]
    assert week_of(plant.availability.presence("p", "Bo")) == [16, 0, 16, 16, 16, 0, 0]


def test_the_crew_with_a_range_comes_first():
    lines = "crew 1 of p for last 5 min at 100% / 3; crew 0 of q for first 1 h; crew 1..2 of q"
    unit = mixing(lines, "time 1 h", "operators p 2; operators q 2").units["R"]
    assert unit.crews == (Crew("q", 1, 2), Crew("p", 1, 1, Part.LAST, 5 * MINUTE, Fraction(1, 3)))


def test_the_crews_of_a_unit_replace_all_of_the_stages():
    lines = "crew 1 of p; crew 1 of p for first 5 min"
    plant = mixing(lines, "time 1 h; crew 2 of p at 50%", "operators p 2")
    assert plant.units["R"].crews == (Crew("p", 2, 2, share=Fraction(1, 2)),)


def test_down_adds_up_from_stage_unit_and_top_level():
    top = f"{MONDAY}down mixing 1 h..2 h; down R every Fri 22:00..02:00"
    unit = mixing("down 5 h..6 h", "time 1 h; down 3 h..4 h", top).units["R"]
    assert [window.start // HOUR for window in unit.down] == [1, 3, 5]
    assert [(w.weekdays, w.start, w.end) for w in unit.weekly_down] == [({4}, 22 * HOUR, 26 * HOUR)]


@pytest.mark.parametrize(
    ("start", "written", "hours"),
    [
        ("2026-03-29", "2026-03-29 10:00", 9),
        ("2026-03-29", "2026-03-29 02:30", 2.5),
        ("2026-10-25", "2026-10-25 02:30", 2.5),
        ("2026-10-25", "2026-10-25T02:30:00+01:00", 3.5),
        ("2026-10-25", "2026-10-24T23:00Z", 1),
        ("2026-10-25", "2026-10-24 20:00-0500", 3),
    ],
)
def test_moments_in_a_time_zone(start, written, hours, tmp_path):
    (table := tmp_path / "orders.csv").write_text(f"product,batches,due\nA,1,{written}\n")
    plant = plant_with(f"{BERLIN}start {start}", demand=table)
    assert plant.orders[0].due.seconds == moment(plant, written) == hours * HOUR
    assert moment(plant, datetime.fromisoformat(written)) == hours * HOUR


def test_a_zone_is_refused_where_the_plant_has_none():
    plant = plant_with(MONDAY)
    assert codes(errors(moment, plant, "2026-03-02 10:00+01:00")) == ["time-zone"]
    assert (
        "without a time zone" in errors(moment, plant, datetime(2026, 3, 2, tzinfo=UTC))[0].message
    )


@pytest.mark.parametrize("name", ["Europe", "localtime", "../UTC", "/UTC", " "])
def test_only_names_of_the_tz_database_are_zones(name):
    assert codes(errors(plant_with, MONDAY, f'timezone "{name}"')) == ["unknown-zone"]


def test_the_day_of_a_late_start_is_local():
    plant = parse_plant(
        f"products A\n{BERLIN}start 2026-03-28\noperators p {{ Ana from 47 h }}\n"
        "stage s { equipment U { time 1 h; crew 1 of p } }"
    )
    assert plant.operators["Ana"].from_date == date(2026, 3, 30)
