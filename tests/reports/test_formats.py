"""The SVG file, the CSV file and the workbook."""

import csv
import io
import zipfile
from dataclasses import replace
from datetime import datetime
from xml.etree import ElementTree

import pytest
from openpyxl import load_workbook

from hfsdsl.language import read_plant
from hfsdsl.plant.schedule import Changes, Conflict, Status
from hfsdsl.reports.files import SUFFIXES, write_report
from hfsdsl.reports.gantt.svg import gantt_svg
from hfsdsl.reports.schedule_json.document import document
from hfsdsl.reports.spreadsheet.steps import steps_csv
from hfsdsl.reports.spreadsheet.workbook import plan_workbook
from tests.support import samples
from tests.support.program import DAY, ROOT


def csv_rows(plant, schedule, **dialect):
    return list(csv.reader(io.StringIO(steps_csv(plant, schedule).decode("utf-8-sig")), **dialect))


def workbook(plant, schedule):
    return load_workbook(io.BytesIO(plan_workbook(plant, schedule)))


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def work_in(svg):
    tracks = (g for g in ElementTree.fromstring(svg).iter() if g.get("class") == "track unit")
    marks = ((track.get("data-track"), mark) for track in tracks for mark in track)
    return [(unit, mark) for unit, mark in marks if "work" in mark.get("class").split()]


def test_the_still_has_a_labelled_bar_for_each_step(dairy):
    drawn = {
        (mark.get("data-batch"), unit): mark.findtext("{*}text")
        for unit, mark in work_in(gantt_svg(*dairy))
    }
    assert drawn.keys() == {(b.name, step.unit) for b in dairy[1].batches for step in b.steps}
    assert drawn["SO-17/1", "F"] == "SO-17/1 Crème fraîche · 500 kg"


def test_the_picture_in_the_readme_shows_the_example_day():
    drawn = work_in((ROOT / "docs/images/day1.svg").read_bytes())
    plant = read_plant(DAY)
    assert {unit for unit, _ in drawn} <= set(plant.units)
    assert {mark.get("data-batch").split("/")[0] for _, mark in drawn} == set(plant.order_named)


def test_csv_has_a_row_for_each_step_as_in_the_schedule_file(dairy):
    assert steps_csv(*dairy).startswith(b"\xef\xbb\xbf")
    header, *rows = csv_rows(*dairy)
    steps = [(batch, step) for batch in document(*dairy)["batches"] for step in batch["steps"]]
    for row, (batch, step) in zip(rows, steps, strict=True):
        cells = dict(zip(header, row, strict=True))
        assert (cells["batch"], cells["product"]) == (batch["name"], batch["product"])
        assert (cells["unit"], cells["crew"]) == (step["unit"], ", ".join(step["crew"]))
        for field in ("start", "end", "release"):
            assert float(cells[field]) == step[field]
            assert cells[f"{field}_at"] == step[f"{field}_at"].replace("T", " ")


def test_the_workbook_has_real_dates_and_numbers(dairy):
    book = workbook(*dairy)
    assert book.sheetnames == [
        "Summary",
        "Orders",
        "Units",
        "Operators",
        "Progress",
        "Causes",
        "Use",
    ]
    summary = dict(book["Summary"].values)
    assert summary["Finish"] == datetime(2026, 3, 9, 10, 40)
    assert (summary["Surplus (kg)"], summary["Late orders"]) == (200, 1)
    yoghurt, cream = records(book["Orders"])
    assert (yoghurt["Ordered (kg)"], yoghurt["Made (kg)"], yoghurt["Batches"]) == (1800, 2000, 2)
    assert (cream["Due"], cream["Late (working min)"]) == (datetime(2026, 3, 6, 15), 220)
    (held,) = (row for row in records(book["Units"]) if row["Unit"] == "M2")
    assert held["End"] == datetime(2026, 3, 6, 11, 30)
    assert held["Unit free"] == datetime(2026, 3, 9, 8, 10)
    days = [(row["Operator"], row["Day"].day, row["Unit"]) for row in records(book["Operators"])]
    assert days == [*[("Ana", 6, "M1")] * 2, *[("Bo", 6, "F")] * 2, ("Zoë", 9, "F")]
    assert [end.id for end in book["Operators"].row_breaks.brk] == [3, 5]


def test_a_replan_gets_a_sheet_of_changes(dairy):
    plant, schedule = dairy
    changes = Changes((), schedule.batches[-1:], ())
    (row,) = records(workbook(plant, replace(schedule, changes=changes))["Changes"])
    assert (row["Change"], row["Batch"]) == ("new", "SO-17/1")


@pytest.mark.parametrize("delimiter", ",;")
def test_no_csv_cell_is_a_formula(delimiter):
    rows = csv_rows(*samples.dairy(samples.HOSTILE), delimiter=delimiter)
    cells = [cell for row in rows for cell in row]
    assert any("'=1+1" in cell for cell in cells)
    assert not [cell for cell in cells if cell.lstrip('" ').startswith(tuple("=+-@"))]


def test_no_workbook_cell_is_a_formula():
    book = workbook(*samples.dairy(samples.HOSTILE))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert {cell.data_type for cell in cells} == {"s", "n", "d"}
    texts = {cell.value for cell in cells if cell.data_type == "s"}
    assert set(samples.HOSTILE.values()) - texts == {samples.HOSTILE["staff"]}  # no sheet has pools


def test_hostile_names_stay_text_in_the_still_and_the_schedule_file():
    plant, schedule = samples.dairy(samples.HOSTILE)
    picture = ElementTree.fromstring(gantt_svg(plant, schedule))
    assert picture.findtext("{*}title") == plant.title
    assert {mark.get("data-product") for mark in picture.iter()} == {None, *plant.products}
    assert {batch["product"] for batch in document(plant, schedule)["batches"]} == {*plant.products}


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_control_characters_are_spelled_out(dairy, tmp_path, suffix):
    plant, schedule = dairy
    odd = "a\x00\x1b[2J\ud800"
    batches = tuple(replace(batch, name=batch.name + odd) for batch in schedule.batches)
    path = tmp_path / f"plan{suffix}"
    write_report(replace(plant, title=odd), replace(schedule, batches=batches), path)
    data = path.read_bytes()
    if suffix == ".xlsx":
        with zipfile.ZipFile(path) as archive:
            data = b"".join(map(archive.read, archive.namelist()))
    assert b"[2J" in data
    assert not {0, 0x1B} & set(data)


@pytest.mark.parametrize("suffix", [".json", ".html", ".svg", ".xlsx"])
def test_a_report_without_a_plan_says_why(dairy, tmp_path, suffix):
    plant, schedule = dairy
    conflict = Conflict((plant.orders[1].due.span,), is_minimal=True)
    none = replace(schedule, batches=(), objective=(), status=Status.INFEASIBLE, conflict=conflict)
    path = tmp_path / f"plan{suffix}"
    write_report(plant, none, path)
    text = (
        str([*load_workbook(path).active.values]) if suffix == ".xlsx" else path.read_text("utf-8")
    )
    assert "infeasible" in text.lower()
    assert "due 15:00" in text or suffix == ".svg"
