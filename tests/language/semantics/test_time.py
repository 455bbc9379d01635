"""Shifts, moments, operators and orders."""

from datetime import date, datetime

import pytest

from hfsdsl.api.saved_plans import moment
from tests.language.helpers import HOUR, MINUTE, codes, errors, mixing, plant_with

DAYS = "shift day Mon-Fri 08:00-16:00"
MONDAY = "start 2026-03-02"


def test_a_night_shift_runs_into_the_next_day_with_its_breaks():
    shift = "shift night Fri-Mon, Wednesday 22:00-06:00 { break 02:00-03:00; break 23:30-00:30 }"
    [night] = plant_with(shift, MONDAY).calendar.shifts
    assert night.weekdays == {4, 5, 6, 0, 2}
    assert [(a / HOUR, b / HOUR) for a, b in night.periods] == [(22, 23.5), (24.5, 26), (27, 30)]


@pytest.mark.parametrize("hours", ["00:00-24:00", "06:00-06:00"])
def test_a_shift_of_a_whole_day(hours):
    assert plant_with(f"shift always {hours}", MONDAY).calendar.week == 7 * 24 * HOUR


def test_closed_days_merge_and_stop_a_plant_without_shifts():
    plant = plant_with("closed 2026-03-04, 2026-03-03..2026-03-03; closed 2026-03-04", MONDAY)
    assert plant.calendar.closed == ((date(2026, 3, 3), date(2026, 3, 4)),)
    assert plant.calendar.start_at(24 * HOUR) == datetime(2026, 3, 5)


@pytest.mark.parametrize(
    ("start", "origin"),
    [
        ("", datetime(2026, 3, 3)),
        ("start 09:30", datetime(2026, 3, 3, 9, 30)),
        ("start 2026-03-01T7:00", datetime(2026, 3, 1, 7)),
    ],
)
def test_the_plans_start(start, origin):
    plant = plant_with(start, "demand 2026-03-04 { A 1 batch }; demand 2026-03-03 { }")
    assert plant.calendar.origin == origin


@pytest.mark.parametrize(
    ("when", "as_start", "as_end"),
    [
        ("2026-03-04 12:00", 20, 20),
        ("12:00", 12, 12),
        ("2026-03-04", 16, 24),
        ("2026-03-07 12:00", 40, 40),
        ("300 min", 5, 5),
        ("cutoff", 13, 13),
        ("2026-02-27", -8, 0),
    ],
)
def test_moments_in_working_hours(when, as_start, as_end):
    demand = f"demand 2026-03-03 {{ A 1 batch from {when} due {when} }}"
    [order] = plant_with(DAYS, MONDAY, "let cutoff = 13:00", demand).orders
    assert (order.available_from.seconds, order.due.seconds) == (as_start * HOUR, as_end * HOUR)
    assert order.block_start == 8 * HOUR


@pytest.mark.parametrize(
    ("window", "hours"),
    [
        ("2026-03-03 10:00..12:00", (10, 12)),
        ("2026-03-03..2026-03-03", (8, 16)),
        ("2026-03-02 20:00..2026-03-02 22:00", (8, 8)),
    ],
)
def test_down_windows(window, hours):
    [down] = mixing(f"time 1 h; down {window}", top=f"{DAYS}; {MONDAY}").units["R"].down
    assert (down.start / HOUR, down.end / HOUR) == hours


def test_a_name_in_two_pools_is_one_person():
    plant = plant_with(
        MONDAY, "operators a { Ana, Bo from 2026-03-03; Cy }", "operators b { Ana until 90 h }"
    )
    ana = plant.operators["Ana"]
    assert list(plant.operators) == ["Ana", "Bo", "Cy"]
    assert (ana.from_date, ana.available_until.seconds) == (date(2026, 3, 3), 90 * HOUR)
    assert plant.operators["Cy"].available_from is None


def test_head_counts_by_number_by_value_and_by_name():
    [shift] = plant_with(
        f"{MONDAY}; let few = 1; operators a 3; operators b 2; operators c {{ Ana, Bo, Cy }}",
        f"{DAYS} {{ operators a 2; operators b few; operators c Cy, Ana }}",
    ).calendar.shifts
    assert shift.staffed == {"a": {"a.1", "a.2"}, "b": {"b.1"}, "c": {"Ana", "Cy"}}


def test_order_names_survive_edits_to_other_days():
    plant = plant_with(
        'demand 2026-03-02 { A 1 batch; A 1 batch as "SO-1"; B 1 batch }',
        "demand 2026-03-03 { A 1 batch }",
        "demand 2026-03-02 { A 1 batch }",
        'demand { C 1 batch; B 1 batch as "C" }',
    )
    assert [order.name for order in plant.orders] == [
        *("A@2026-03-02", "SO-1", "B@2026-03-02", "A@2026-03-03", "A@2026-03-02#2", "C#2", "C")
    ]
    assert plant.orders[-1].block == date(2026, 3, 2)


def test_merging_joins_what_shares_block_product_and_from():
    plant = plant_with(
        """demand 2026-03-02 {
          A 1 t as "first" due 9 h; A 2 t due 5 h weight 3; A 4 t deadline 7 h
          A 8 t from 1 h; B 16 t; A 2 batches
        }""",
        "demand 2026-03-03 { A 32 t }",
        merge_orders=True,
    )
    joined = plant.orders[0]
    assert [order.amount for order in plant.orders] == [7000, 8000, 16000, None, 32000]
    assert (joined.name, joined.weight, len(joined.lines)) == ("first", 3, 3)
    assert (joined.due.seconds, joined.deadline.seconds) == (5 * HOUR, 7 * HOUR)


@pytest.mark.parametrize(
    ("text", "minutes"), [("2026-03-03 9:00", 540), ("2026-03-03T09:00:00", 540), ("1.5 h", 90)]
)
def test_now(text, minutes):
    assert moment(plant_with(DAYS, MONDAY), text) == minutes * MINUTE


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("11:00", "which-day"),
        ("90", "not-a-moment"),
        ("03/03/2026", "notation"),
        ("03/03/2026 11:00", "notation"),
        ("tomorrow", "not-a-moment"),
    ],
)
def test_a_bad_now(text, code):
    assert codes(errors(moment, plant_with(DAYS, MONDAY), text)) == [code]
