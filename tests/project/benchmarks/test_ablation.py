"""An ablation must really leave its part out, and say fairly what that cost."""

import sys
from subprocess import check_output

import pytest

from benchmarks.ablation.parts import Edit, read_parts
from benchmarks.sections.ablation import compared
from tests.support.program import ROOT

PARTS = read_parts()


@pytest.mark.parametrize("name", PARTS)
def test_each_edit_still_fits_the_source(name):
    for edit in PARTS[name].edits:
        path = ROOT / "hfsdsl" / f"{edit.module.replace('.', '/')}.py"
        source = path.read_text(encoding="utf-8")
        assert compile(edit.applied_to(source), path, "exec") != compile(source, path, "exec")


@pytest.mark.parametrize("source", ["b = 2", "a = 1; a = 1"])
def test_an_edit_that_does_not_fit_is_refused(source):
    with pytest.raises(LookupError, match="not once"):
        Edit("budget", "a = 1", "a = 0").applied_to(source)


def test_a_loss_is_counted_in_standard_errors():
    assert compared([9, 11], [12, 14]) == {"With": 10, "Without": 13, "t": 2.1}
    assert compared([12, 14], [9, 11])["t"] == -2.1
    assert compared([5, 5], [6, 6])["t"] == "no spread"


def test_the_edits_hold_in_the_process_that_runs():
    script = """if True:
        from benchmarks.ablation.parts import leave_out, read_parts
        leave_out([read_parts()["shaking"]])
        from hfsdsl.search.annealing.multi_start import SHAKING
        print(SHAKING)
    """
    assert check_output([sys.executable, "-c", script], cwd=ROOT, text=True) == "0\n"
