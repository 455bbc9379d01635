import pytest

from hfsdsl import PlantError
from hfsdsl.sweeping.values import combinations


@pytest.mark.parametrize(
    ("given", "values"),
    [
        ("12..14", ["12", "13", "14"]),
        ("30 min, 45 min", ["30 min", "45 min"]),
        ("30..60 min step 15", ["30 min", "45 min", "60 min"]),
        ("1..2 m3", ["1 m3", "2 m3"]),
        ("3..6 hL/h step 3", ["3 hL/h", "6 hL/h"]),
        ("1 t .. 2t step 0.5 t", ["1 t", "1.5 t", "2 t"]),
        ("0.1..0.3 min/kg step 0.1", ["0.1 min/kg", "0.2 min/kg", "0.3 min/kg"]),
        ("10..25% step 10", ["10%", "20%"]),
        ("-1..1,100,0", ["-1", "0", "1", "100"]),
        (range(3, 5), ["3", "4"]),
        ([1e-7, "2 h"], ["0.0000001", "2 h"]),
    ],
)
def test_values(given, values):
    assert [each["x"] for each in combinations({"x": given})] == values


def test_the_last_name_changes_fastest():
    found = combinations({"a": "1,2", "b": "3,4"})
    assert [each["a"] + each["b"] for each in found] == ["13", "14", "23", "24"]


@pytest.mark.parametrize(
    ("vary", "complaint"),
    [
        ({"x": "18..12"}, "upwards"),
        ({"x": "1..5 step 0"}, "upwards"),
        ({"x": "0.1..0.5"}, "needs a step"),
        ({"x": "30 min..2 h"}, "mixes units"),
        ({"x": "1..many"}, "cannot read"),
        ({"x": "1,,2"}, "missing"),
        ({"x": []}, "missing"),
        ({"x": 5}, "must be a list"),
        ({"x": [None]}, "must be a number"),
        ({"x": "1..999999999999"}, "at most"),
        ({"x": range(100), "y": range(100)}, "at most"),
        ({}, "must map names"),
    ],
)
def test_bad_values(vary, complaint):
    with pytest.raises(PlantError, match=complaint):
        combinations(vary)
