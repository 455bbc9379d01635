"""Setup tables."""

from datetime import time
from pathlib import Path

import pytest

from tests.language.helpers import MINUTE, errors, mixing
from tests.language.tables.helpers import workbook


def with_matrix(text, rules="setup 1 h; repeat setup 50%", name="setups.csv"):
    if text:
        Path(name).write_text(text, encoding="utf-8")
    plant = mixing(f'time 1 h; {rules}; setup table "{name}"', top="family BC = B, C")
    between = plant.units["R"].setups.between
    return [[between(earlier, later) / MINUTE for later in "ABC"] for earlier in "ABC"]


@pytest.mark.parametrize(
    "text",
    [
        ",A,B\nA,4,10.5\nB,0,",
        "Changeovers\n\nfrom/to;b;a;remark\nB;-;0;checked\nA;10,5;4;\nTotal;10,5;4;",
        ",,to\n,,A,B\nfrom,A,240 s,0:10:30\n,B,0,",
    ],
)
def test_a_matrix_gives_pairs_and_leaves_blanks_to_other_rules(text):
    assert with_matrix(text) == [[4, 10.5, 60], [0, 30, 60], [60, 60, 30]]


def test_a_matrix_may_name_families():
    text = ",A,BC,C\nA,,10,20\nBC,5,8,"
    assert with_matrix(text) == [[30, 10, 20], [5, 4, 8], [5, 8, 4]]


def test_a_matrix_in_a_workbook():
    workbook([None, "A", "B"], ["A", 4, time(0, 10, 30)], ["B", 0]).save("setups.xlsx")
    assert with_matrix(None, name="setups.xlsx") == [[4, 10.5, 60], [0, 30, 60], [60, 60, 30]]


@pytest.mark.parametrize(
    ("text", "place", "code"),
    [
        (",A,B,D\nA,1,2,3", "1:4", "unknown-name"),
        (",A,B\nD,1,2", "2:1", "unknown-name"),
        (",A,B\nA,1,soon", "2:3", "notation"),
        (",A,B\nA,1,2 kg", "2:3", "dimension"),
        (",A,B\nA,1,2\nA,1,3", "3:3", "disagree"),
        ("1,2\n3,4", "1:1", "no-header"),
    ],
)
def test_a_bad_matrix_names_its_cell(text, place, code):
    [error] = errors(with_matrix, text)
    assert (str(error.span), error.code) == (f"setups.csv:{place}", code)


def test_a_matrix_takes_a_unit_from_the_number_format():
    book = workbook([None, "A", "B"], ["A", 4, 1.5])
    book.active["C2"].number_format = '0.0 "h"'
    book.save("setups.xlsx")
    assert with_matrix(None, name="setups.xlsx")[0] == [4, 90, 60]
