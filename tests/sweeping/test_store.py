"""Saving plans, and resuming."""

import json
import os
import shutil
import signal
import subprocess
from pathlib import Path

import psutil
import pytest

import hfsdsl
from hfsdsl.solvers.scip import Scip
from hfsdsl.sweeping.engines import local
from hfsdsl.sweeping.task import perform
from tests.support.program import DAY, HANG_SECONDS, PROGRAM
from tests.sweeping.helpers import makespan, wait_until


@pytest.fixture
def planned(monkeypatch):
    """The settings of each scenario that is planned, which then happens in this process."""
    seen = []

    def outcomes(tasks, workers, interrupt):
        for key, task in tasks.items():
            seen.append(dict(task.settings))
            yield key, perform(task)

    monkeypatch.setattr(local, "outcomes", outcomes)
    return seen


def sweep(people, **options):
    return hfsdsl.sweep("shop.plant", {"people": people}, store="store", search=False, **options)


def edit(file, old, new):
    assert old in Path(file).read_text()
    Path(file).write_text(Path(file).read_text().replace(old, new))


def figures(rows):
    return [(row.status, row.objective, row.bound, row.makespan, row.plan) for row in rows]


def test_a_second_run_plans_only_what_is_new(planned):
    first = sweep([0, 1])
    edit("line.plant", "products A", "products A  # a comment changes nothing")
    second = sweep([0, 1, 2], workers=1)
    assert planned == [{"people": n} for n in "012"]
    assert [row.resumed for row in second] == [True, True, False]
    assert figures(second)[:2] == figures(first)


def test_a_stored_plan_is_a_schedule_file(planned, cli):
    (row,) = sweep([3])
    assert cli("verify", "shop.plant", row.plan, "--set", "people=3").code == 0
    assert cli("verify", "shop.plant", row.plan, "--set", "people=1").code == 1


def test_a_change_to_the_plant_or_the_options_plans_again(planned):
    sweep([1])
    edit("line.plant", "60 min", "50 min")
    assert sweep([1])[0].makespan == 150
    edit("orders.csv", "30", "40")
    assert sweep([1])[0].makespan == 200
    for options in ({"time_limit": 19}, {"solver": "highs"}, {"threads": 1}, {"seed": 1}):
        assert not sweep([1], **options)[0].resumed


@pytest.mark.parametrize(
    "damage",
    [
        lambda plan: "{",
        lambda plan: "[]",
        lambda plan: json.dumps(plan | {"batches": plan["batches"][1:]}),
        lambda plan: json.dumps(plan | {"objective": [1]}),
        lambda plan: json.dumps(plan | {"bound": [999]}),
        lambda plan: json.dumps(plan | {"status": "infeasible"}),
    ],
    ids=["torn", "no plan", "a batch lost", "objective", "bound", "status"],
)
def test_a_damaged_file_is_planned_again(planned, damage):
    (row,) = sweep([1])
    row.plan.write_text(damage(json.loads(row.plan.read_text())))
    assert figures(sweep([1])) == figures([row])
    assert len(planned) == 2
    assert sweep([1])[0].resumed


def test_a_plan_that_was_free_to_join_days_does_not_stand_for_a_rolling_one(planned):
    sweep([1])
    assert not sweep([1], days="rolling")[0].resumed


def test_equal_plants_are_planned_once(planned):
    rows = hfsdsl.sweep("shop.plant", {"mix": "60 min,1 h"}, search=False)
    assert ([row.makespan for row in rows], len(planned)) == ([makespan(2)] * 2, 1)


def test_a_run_that_a_failing_solver_cut_short_is_shown_but_not_stored(planned, monkeypatch, cli):
    monkeypatch.setattr(Scip, "solve", lambda *_: 1 / 0)
    day = DAY.with_name("packers.plant")
    outcome = cli("sweep", day, "--vary", "people=16", "--store", "store", "--search", "off")
    assert "feasible, cut short" in outcome.out
    assert "division by zero" in outcome.err
    assert not any(Path("store").iterdir())


def test_a_store_that_vanishes_loses_no_row(monkeypatch, cli):
    def outcomes(tasks, workers, interrupt):
        shutil.rmtree("store")
        yield from ((key, perform(task)) for key, task in tasks.items())

    monkeypatch.setattr(local, "outcomes", outcomes)
    outcome = cli("sweep", "shop.plant", "--vary", "people=1", "--store", "store", "--json")
    assert outcome.document["scenarios"][0]["makespan"] == makespan(1)
    assert "cannot write" in outcome.err


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("engine", ["local", "dask"])
def test_an_interrupted_sweep_resumes(engine, planned, cli):
    Path("day.plant").write_text(
        f'include "{DAY.with_name("line.plant")}"\n'
        "let mass = 1 t\ndemand 2026-03-02 { Shampoo_A1 mass }"
    )
    options = ["sweep", "day.plant", "--store", "store", "--json", "--search", "off"]
    options += ["--time-limit", "1000", "--workers", "1"]
    running = subprocess.Popen(
        [*PROGRAM, *options, "--engine", engine, "--vary", "mass=0 t,60 t"],  # the second is hard
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    try:
        wait_until(lambda: any(Path("store").glob("*.json")))
        workers = psutil.Process(running.pid).children(recursive=True)
        os.killpg(running.pid, signal.SIGINT)
        out, err = running.communicate(timeout=HANG_SECONDS)
    finally:
        running.kill()
    assert (running.returncode, err) == (0, b"")
    assert [row["status"] for row in json.loads(out)["scenarios"]] == ["optimal", "unknown"]
    wait_until(lambda: not any(map(is_alive, workers)))
    assert len(list(Path("store").iterdir())) == 1

    rows = cli(*options, "--vary", "mass=0 t,1 kg").document["scenarios"]
    assert [row["resumed"] for row in rows] == [True, False]
    assert [settings["mass"] for settings in planned] == ["1 kg"]


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
