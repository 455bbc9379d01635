"""Both models, in both formulations and formats, as other solvers read them."""

from functools import cache

import pytest

import hfsdsl
from tests.support.model_files import READERS
from tests.support.program import DAY
from tests.support.reference import brute_force

PLANT = """
products "End", "Máscara ""250"" ml"
operators "a >= 7" balanced { "\\\\ Ana"; "* Bo" from 20 min }
stage mixing {
  hold until next ends; crew 1 of "a >= 7"; time 40 min; setup 15 min; repeat setup 10%
  equipment "1e5" { capacity 100 kg }
  equipment "Крем" { capacity 60 kg }
}
stage storage optional { hold until next ends; time 5 min; equipment "free" }
stage packing { time 10 min + 0.25 min/kg; setup 5 min; equipment "RHS" }
demand { "End" 150 kg; "Máscara ""250"" ml" 50 kg }
minimize makespan + 0.001 * sum(end[mixing]) + 7
"""

each_format = pytest.mark.parametrize("suffix", [".lp", ".mps"])


@cache
def optimum():
    return float(brute_force.optimum(hfsdsl.loads(PLANT)).objective[0])


def optima(path):
    return {name: read(path) for name, read in READERS.items()}


@each_format
def test_model_one(cli, tmp_path, suffix):
    path = tmp_path / f"model{suffix}"
    assert cli("export", DAY, "--model", 1, "-o", path).code == 0
    assert optima(path) == pytest.approx(dict.fromkeys(READERS, 10))


@each_format
@pytest.mark.parametrize("formulation", ["compact", "paper"])
def test_model_two(cli, tmp_path, suffix, formulation):
    plant, path = tmp_path / "awkward.plant", tmp_path / f"model{suffix}"
    plant.write_text(PLANT, encoding="utf-8")
    assert cli("export", plant, "--model", 2, "--formulation", formulation, "-o", path).code == 0
    assert optima(path) == pytest.approx(dict.fromkeys(READERS, optimum()), abs=1e-4)
