"""The workbook's `Progress` sheet goes back into a replan, untouched or filled in."""

from datetime import datetime, time

import pytest
from openpyxl import load_workbook

import hfsdsl
from hfsdsl.api import saved_plans
from hfsdsl.language import read_progress

LINE = """products "{product}"
{zone}
density 1.25 kg/L
start 2026-03-28 22:00
stage "{first}" {{ equipment "{unit}" {{ capacity 500 kg; time 3 h }} }}
stage "{second}" {{ equipment P1 {{ time 2 h }}; equipment P2 {{ time 9 h }} }}
demand {{ "{product}" 8 hL as "{order}" }}
"""
PLAIN = {"product": "Soap", "first": "mixing", "second": "packing", "unit": "R", "order": "SO"}
NOW = datetime(2026, 3, 29, 5)


def planned(path, zone="", **names):
    plant = hfsdsl.loads(LINE.format(zone=zone and f'timezone "{zone}"', **PLAIN | names))
    result = hfsdsl.solve(plant, time_limit=5)
    result.write(path)
    return plant, result


def fill(path, step, **news):
    """Writes in the sheet's row for a step, as a planner would, and saves the workbook."""
    book = load_workbook(path)
    header, *rows = book["Progress"].rows
    titles = [cell.value for cell in header]
    for title, value in news.items():
        rows[step][titles.index(title)].value = value
    book.save(path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def test_the_sheet_has_the_columns_of_a_progress_table_and_the_plan_beside_them(path):
    _, old = planned(path, "Europe/Berlin")
    header, first, *rest = load_workbook(path)["Progress"].values
    assert header[:7] == ("batch", "stage", "unit", "started", "ended", "quantity", "status")
    assert first[1:9] == ("mixing", "R", None, None, None, None, "hL", 4)
    assert len(rest) + 1 == len(old.steps)
    # The clocks go forward at 02:00.
    assert (datetime(2026, 3, 29, 1), datetime(2026, 3, 29, 4)) in [row[9:11] for row in rest]


@pytest.mark.parametrize(
    ("zone", "names"),
    [
        ("", {}),
        ("Europe/Berlin", {"order": "=1+1", "first": "@x", "unit": "-1", "product": "+A"}),
        ("Asia/Kolkata", {"order": " 007 ", "first": "Mix", "second": "mix", "unit": "p1"}),
        ("", {"order": "a  _x000D_", "first": "n/a", "unit": "-", "product": "<r><x></r>"}),
        ("", {"order": "'Total", "first": "'a", "second": "status", "unit": " Kessel Süd "}),
    ],
)
def test_round_trip(path, zone, names):
    plant, old = planned(path, zone, **names)
    again = hfsdsl.solve(plant, keep=old, now=NOW, actuals=path, time_limit=5)
    assert again.steps == old.steps
    assert not [note for note in again.notes if note.level == "warning"]
    name, _, _, *_, product = list(load_workbook(path)["Progress"].values)[1]
    assert product == names.get("product", "Soap")

    fill(path, 0, started=datetime(2026, 3, 28, 22, 10), ended=time(0, 50), quantity=3.5)
    new = hfsdsl.solve(plant, keep=old, now=NOW, actuals=path, time_limit=5)
    (batch,) = (batch for batch in new.batches if batch.name == name)
    times = [at.replace(tzinfo=None) for at in (batch.steps[0].start_at, batch.steps[0].end_at)]
    assert times == [datetime(2026, 3, 28, 22, 10), datetime(2026, 3, 29, 0, 50)]
    assert batch.actual_amount == 437.5  # 3.5 hL, as the row's `measure` says
    assert len(new.batches) == 3


def test_a_replan_has_a_sheet_of_its_own(path):
    plant, old = planned(path)
    fill(path, 0, status="scrapped")
    new = hfsdsl.solve(plant, keep=old, now=datetime(2026, 3, 28, 23), actuals=path, time_limit=5)
    (scrapped,) = (batch.name for batch in new.batches if batch.scrapped)
    new.write(path)
    assert scrapped not in [row[0] for row in load_workbook(path)["Progress"].values]
    assert hfsdsl.solve(plant, keep=new, now=NOW, actuals=path, time_limit=5).steps == new.steps


def test_without_a_date_the_times_are_minutes(path):
    plant = hfsdsl.loads("products A; stage s { equipment U { time 1 h } }; demand { A 2 batches }")
    (old := hfsdsl.solve(plant)).write(path)
    fill(path, 0, ended=75)
    assert hfsdsl.solve(plant, keep=old, now="50 min", actuals=path).makespan == 135


def test_what_might_be_a_slip_is_pointed_out(path, tmp_path):
    plant, old = planned(path)
    plan = saved_plans.read(plant, old).batches
    table = tmp_path / "progress.csv"
    table.write_text(
        "batch,unit,end,qty (x1000),planned end\nSO/1,P2,04:00,,03:00\nSO/2,R,,0.4,\nTotal,,,0.4,"
    )
    news, notes = read_progress(table, plant, plan)
    assert [(row.unit, row.amount) for row in news] == [("P2", None), (None, 400)]
    assert {note.message for note in notes} == {
        "ignoring the column 'end'",
        "SO/1 is taken to have run on P2, against the plan",
        "this is taken as kg, though reports show the batch in hL",
    }


def test_rows_may_name_a_unit_that_has_left_the_plant_but_no_step_moves_to_one(path):
    _, old = planned(path)
    text = LINE.format(zone="", **PLAIN).replace("equipment P1 { time 2 h };", "")
    plant = hfsdsl.loads(text)
    assert hfsdsl.verify(plant, old, "2026-03-30", actuals=path) == []

    fill(path, 0, unit="P1")
    with pytest.raises(hfsdsl.PlantError, match="P1 is not in mixing"):
        hfsdsl.verify(plant, old, "2026-03-30", actuals=path)


def test_a_quantity_has_the_limit_of_any_amount(path):
    plant, old = planned(path)
    fill(path, 0, quantity=1e20)
    with pytest.raises(hfsdsl.PlantError, match="past the limit"):
        hfsdsl.verify(plant, old, NOW, actuals=path)


@pytest.mark.parametrize(("started", "warnings"), [(time(23, 50), 0), (time(0, 10), 1)])
def test_a_start_without_a_date_may_belong_to_another_day(path, started, warnings):
    plant, old = planned(path)
    fill(path, 0, started=started)
    _, found = read_progress(path, plant, saved_plans.read(plant, old).batches)
    assert [each.code for each in found].count("which-day") == warnings


def test_a_now_before_the_calendar_begins_is_bad_input(path):
    plant, old = planned(path, "Europe/Berlin")
    with pytest.raises(hfsdsl.PlantError, match="ends of the calendar"):
        hfsdsl.verify(plant, old, datetime.min)
