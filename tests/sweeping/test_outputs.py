"""What a sweep claims, and the files that it writes."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook
from rich.console import Console

from hfsdsl.sweeping.comparison import Verdict, compare, with_undecided
from hfsdsl.sweeping.reports.terminal import print_sweep
from hfsdsl.sweeping.result import Sweep
from hfsdsl.sweeping.scenarios import Scenario

MIRRORED = {Verdict.BETTER: Verdict.WORSE}
FORMULA, MARKUP = "=1+1", "<script>alert(1)</script>"


def planned(objective, bound, people=1):
    return Scenario({"people": people}, "feasible", objective, bound, objective[0])


@pytest.fixture
def sweep():
    scenarios = [
        planned([200.0], [200.0], people=1),
        planned([150.0], [110.0], people=2),
        planned([140.0], [100.0], people=3),
        Scenario({"people": 0}, "infeasible", bound=[None]),
        Scenario({"people": FORMULA}, "error", error=MARKUP, cause="input"),
    ]
    return Sweep(with_undecided(scenarios), MARKUP, ["makespan"])


@pytest.mark.parametrize(
    ("one", "other", "verdict"),
    [
        (([10], [None]), ([12], [11]), Verdict.BETTER),
        (([10], [10]), ([12], [10]), Verdict.UNDECIDED),
        (([10], [9]), ([10], [9]), Verdict.UNDECIDED),
        (([10], [None]), ([99], [None]), Verdict.UNDECIDED),
        (([10], [10]), ([10], [10]), Verdict.EQUAL),
        (([0, 10], [0, 5]), ([0, 20], [0, 11]), Verdict.BETTER),
        (([5, 10], [4, 10]), ([5, 20], [5, 20]), Verdict.UNDECIDED),
        (([1, 99], [1, 99]), ([2, 1], [2, 1]), Verdict.BETTER),
    ],
)
def test_only_a_bound_tells_scenarios_apart(one, other, verdict):
    assert compare(planned(*one), planned(*other)) is verdict
    assert compare(planned(*other), planned(*one)) is MIRRORED.get(verdict, verdict)


def test_the_table_says_what_may_be_noise(sweep):
    assert [each.undecided for each in sweep] == [[], [2], [1], [], []]
    text = io.StringIO()
    print_sweep(sweep, Console(file=text, width=200))
    assert re.search(r"2 +2 +feasible +150 +110 +150 +#3\n", text.getvalue())
    assert "It is proven better than #1. It is not proven better than #2." in text.getvalue()
    assert "cannot tell" in text.getvalue()


def test_csv(sweep):
    sweep.write("table.csv")
    rows = list(csv.DictReader(Path("table.csv").read_text("utf-8-sig").splitlines()))
    assert [row["people"] for row in rows] == ["1", "2", "3", "0", f"'{FORMULA}"]
    assert [row["bound"] for row in rows] == ["200", "110", "100", "", ""]
    assert rows[1]["not_told_apart_from"] == "#3"


def test_each_level_has_its_columns():
    Sweep([planned([0.0, 9.0], [0.0, 7.0])], None, ["tardiness", "makespan"]).write("table.csv")
    (row,) = csv.DictReader(Path("table.csv").read_text("utf-8-sig").splitlines())
    assert [row[key] for key in ("objective", "bound", "objective_2", "bound_2")] == list("0097")


def test_workbook(sweep):
    sweep.write("table.xlsx")
    sheet = load_workbook("table.xlsx")["Scenarios"]
    assert [cell.value for cell in sheet[3]][:6] == [2, 2, "feasible", 150, 110, 150]
    assert (sheet["B6"].value, sheet["B6"].data_type) == (FORMULA, "s")


def test_json(sweep):
    sweep.write("table.json")
    assert json.loads(Path("table.json").read_text()) == sweep.to_dict()


def test_the_chart_runs_from_each_bound_to_its_plan(sweep):
    sweep.write("page.html")
    page = Path("page.html").read_text("utf-8")
    bars = re.findall(r'class="open"[^>]*x1="([\d.]+)%" x2="([\d.]+)%"', page)
    assert bars == [("100", "100"), ("10", "50"), ("0", "40")]
    assert "<script" not in page


@pytest.mark.parametrize(
    "scenario", [Scenario({"x": 1}, "unknown"), planned([0.0], [0.0]), planned([-5.0], [None])]
)
def test_a_chart_with_nothing_to_span(scenario):
    Sweep([scenario], None, ["makespan"]).write("page.html")
    assert Path("page.html").read_text("utf-8").count("<circle") == len(scenario.objective)
