"""Files written by the first release, whose `release_at` lay before the pause, still open."""

import json
import shutil
from pathlib import Path

import pytest

import hfsdsl

FOLDER = Path(__file__).parent / "released"
PLANT = FOLDER / "dairy.plant"


def first_release(path):
    return json.loads(path.read_bytes())["batches"][0]["steps"][0]["release_at"]


@pytest.mark.parametrize("name", ["held-overnight.json", "replan.json"])
def test_a_saved_plan_verifies_and_keeps_its_proof(cli, name, tmp_path):
    old, new = FOLDER / name, tmp_path / "plan.json"
    verified = cli("verify", PLANT, old)
    assert (verified.code, verified.err) == (0, "")
    assert cli("report", PLANT, old, "-o", new).code == 0
    assert json.loads(new.read_bytes())["status"] == "optimal"
    assert (first_release(old), first_release(new)) == (
        "2026-03-02T16:00:00",
        "2026-03-03T08:00:00",
    )


def test_a_saved_plan_can_be_replanned_during_the_pause(solver):
    old = FOLDER / "held-overnight.json"
    result = hfsdsl.solve(hfsdsl.load(PLANT), solver=solver, keep=old, now="2026-03-02 20:00")
    assert (result.status, result.makespan) == ("optimal", 17 * 60)


def test_a_store_resumes(tmp_path, monkeypatch):
    monkeypatch.setattr("hfsdsl.sweeping.store.version", lambda: "0.1.0")
    store = shutil.copytree(FOLDER / "store", tmp_path / "store")
    rows = hfsdsl.sweep(PLANT, {"filling_time": ["1 h", "2 h"]}, store=store, search=False)
    assert [(row.resumed, row.makespan) for row in rows] == [(True, 17 * 60), (True, 18 * 60)]
