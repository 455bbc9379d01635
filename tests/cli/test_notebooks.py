"""A result in a notebook: its HTML, and its rows for data frames."""

import csv
import re
from base64 import b64decode
from dataclasses import asdict
from datetime import datetime

import pytest

import hfsdsl

BAKERY = """
plant "<b>Rye & Co</b>"
products Rye, Spelt
start 2026-03-02 06:00
operators bakers { Ana; Bo }
stage baking { equipment Oven { time 1 h; setup 10 min; crew 2 of bakers } }
demand { Rye 1 batch as first due 1 h; Spelt 1 batch as second }
minimize tardiness then makespan
"""


@pytest.fixture(scope="module")
def result():
    return hfsdsl.solve(hfsdsl.loads(BAKERY))


def test_the_html_has_the_summary_and_the_chart(result, tmp_path):
    html = result._repr_html_()
    result.write(tmp_path / "plan.svg")
    [chart] = re.findall(r'base64,([^"]+)"', html)
    assert b64decode(chart) == (tmp_path / "plan.svg").read_bytes()
    assert "Finish" in html and "08:10" in html


def test_the_html_leaves_the_notebook_alone(result):
    html = result._repr_html_()
    assert set(re.findall(r"<(\w+)", html)) == {"div", "img"}
    assert "&lt;b&gt;Rye &amp; Co" in html


def test_a_result_without_a_plan_shows_why():
    result = hfsdsl.solve(hfsdsl.loads(BAKERY.replace("due 1 h", "deadline 30 min")))
    html = result._repr_html_()
    assert "deadline 30 min" in html and "<img" not in html
    assert result.steps == []


def test_steps_are_flat_rows_with_the_names_of_the_csv_file(result, tmp_path):
    first, second = map(asdict, result.steps)
    result.write(tmp_path / "plan.csv")
    header = next(csv.reader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert set(first) <= set(header)
    assert (first["order"], first["crew"], first["setup_start"]) == ("first", "Ana, Bo", None)
    assert (second["setup_start"], second["start"], second["end"]) == (60, 70, 130)
    assert second["end_at"] == datetime(2026, 3, 2, 8, 10)


def test_orders_are_rows_that_join_with_the_steps(result):
    ends = {order.name: order.end for order in result.orders}
    assert ends == {step.order: step.end for step in result.steps}
    assert ends == {"first": 60, "second": 130}
