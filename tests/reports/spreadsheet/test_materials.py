"""One plan with materials, duties, a clean and a transfer, in each report that is made of rows."""

import csv
import io
from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest
from openpyxl import load_workbook
from rich.console import Console

import hfsdsl
from hfsdsl.api.result import result_of
from hfsdsl.language import parse_plant
from hfsdsl.plant.schedule import Batch, Duty
from hfsdsl.reports.spreadsheet.steps import steps_csv
from hfsdsl.reports.spreadsheet.workbook import plan_workbook
from hfsdsl.reports.terminal import print_schedule
from tests.support.samples import schedule_of, step

PAINT = """products Base, Red
materials Dye
start 2026-03-02 06:00
timezone "Europe/Berlin"
operators staff { Ana }
recipe Red { Base 100%; Dye 2 kg }
stock { Dye 2 kg; Dye 3 kg from 2026-03-02 08:00 }
share batches for Red
stage dispersing { skip Red; equipment D { capacity 300 L; time 1 h } }
stage tinting {
  skip Base; transfer 10 min
  equipment P { capacity 150 L; time 30 min; clean 20 min every 1 batches }
}
stage filling { skip Base; equipment F { time 20 min; crew 1 of staff for last 5 min at 50% } }
demand { Red 1 hL as "x"; Red 2 hL as "y" due 2026-03-02 08:00 }
"""


def at(time):
    return datetime.fromisoformat(f"2026-03-02 {time}")


@pytest.fixture(scope="module")
def paint():
    def red(number, start, *serves, setup=None):
        tinting = step("P", start, start + 30, start + 40, setup=setup)
        duty = Duty("Ana", 60 * (start + 55), 60 * (start + 60), Fraction(1, 2))
        filling = replace(step("F", start + 30, start + 60, crew=["Ana"]), duties=(duty,))
        steps = replace(tinting, stage="tinting"), replace(filling, stage="filling")
        order = serves[0][0]
        return Batch(f"{order}/{number}", order, "Red", Fraction(150), steps, serves)

    dispersing = replace(step("D", 0, 60), stage="dispersing")
    batches = [
        Batch("Base@stock/1", "Base@stock", "Base", Fraction(300), (dispersing,)),
        red(1, 60, ("x", Fraction(100)), ("y", Fraction(50))),
        red(1, 120, ("y", Fraction(150)), setup=(100, 120)),
    ]
    plant = parse_plant(PAINT)
    return plant, schedule_of(plant, batches)


@pytest.fixture(scope="module")
def columns(paint):
    book = load_workbook(io.BytesIO(plan_workbook(*paint)))

    def picked(sheet, *titles):
        header, *rows = book[sheet].values
        return [tuple(row[header.index(title)] for title in titles) for row in rows]

    return picked


def test_amounts_are_as_they_were_written_and_no_litre_is_a_kilogram(columns):
    assert columns("Orders", "Order", "Ordered (kg)", "Ordered", "Made", "Measure", "Remark") == [
        ("x", None, 1, 1, "hL", None),
        ("y", None, 2, 2, "hL", None),
        ("Base@stock", None, None, 300, "L", "for stock"),
    ]
    assert columns("Units", "kg", "Amount", "Measure")[1] == (None, 1.5, "hL")
    shared = columns("Shared batches", "Batch", "Order", "Amount")
    assert shared == [("x/1", "x", 1), ("x/1", "y", 0.5), ("y/1", "y", 1.5)]


def test_the_store_the_levels_and_the_feeds(columns):
    assert columns("Store", "Needed by", "Material", "Amount") == [(at("07:00"), "Dye", 4)]
    dye = [row[1:] for row in columns("Stock", "Item", "Time", "Level") if row[0] == "Dye"]
    assert dye == [(at("06:00"), 2), (at("07:00"), 0), (at("08:00"), 1)]
    assert columns("Feeds", "From", "Into batch", "Amount") == [
        *[("Base@stock/1", "x/1", 150), ("stock", "x/1", 2)],
        *[("Base@stock/1", "y/1", 150), ("delivery", "y/1", 2)],
    ]


def test_duties_cleans_transfers_and_use(columns):
    first, _ = columns("Operators", "Start", "End", "Working min", "Part")
    assert first == (at("07:55"), at("08:00"), 5, "the end, at 50%")
    remarks = columns("Units", "Task", "Remark")
    assert {("setup", "clean"), ("work", "10 min transfer from P")} <= set(remarks)
    use = columns("Use", "Unit", "Work (h)", "Setups (h)", "Holding (h)", "Idle (h)")
    assert use[1] == ("P", 1, 0.33, 0.33, 1.33)


def test_a_late_order_has_its_own_chain(columns):
    _, (late, why), _ = columns("Orders", "Late (clock min)", "Why late")
    assert late == 60
    assert "of its own work" in why
    chain = columns("Causes", "Clock min", "End")
    assert (sum(minutes for minutes, _ in chain), chain[-1][1]) == (180, at("09:00"))


def test_the_csv_file_and_the_rows_for_notebooks(paint):
    row = list(csv.DictReader(io.StringIO(steps_csv(*paint).decode("utf-8-sig"))))[2]
    result = result_of(*paint)
    cells = [row[name] for name in ("kg", "amount", "measure", "serves", "duties")]
    assert cells == ["", "150", "L", "x: 100, y: 50", "Ana: 115..120 at 50%"]
    assert [result.steps[2].serves, result.steps[2].duties] == cells[3:]
    base = [(each.clock, each.level) for each in result.stock if each.item == "Base"]
    assert base == [(0, 0), (60, 150), (120, 0)]


def test_the_terminal_answers_in_order(paint):
    console = Console(file=io.StringIO(), width=120)
    print_schedule(*paint, console)
    text = " ".join(console.file.getvalue().split())
    expected = (
        *(
            "Late orders",
            "Why:",
            "Work by unit",
            "from Base@stock/1",
            "clean",
            "1.5 hL Ana 07:55–08:00 at 50%",
        ),
        *("10 min transfer from P; also for y", "Stock", "Mon 2 Mar 07:00 Dye 4 kg", "Use of"),
    )
    places = [text.index(words) for words in expected]
    assert places == sorted(places)


def test_a_batch_for_stock_is_no_cancelled_order(paint):
    plant, _ = paint
    kept = result_of(*paint)
    result = hfsdsl.solve(plant, keep=kept, now=at("06:30"), time_limit=5)
    assert [note.message for note in result.notes if note.level == "warning"] == []
    assert result.steps[0] == kept.steps[0]
