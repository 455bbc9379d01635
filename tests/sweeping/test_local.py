"""Sweeps on this machine, from the command and from Python."""

import os
from dataclasses import replace
from pathlib import Path
from threading import Event

import psutil
import pytest

import hfsdsl
from hfsdsl.language import bundle
from hfsdsl.planning.options import Options
from hfsdsl.sweeping import request
from hfsdsl.sweeping.engines import local
from hfsdsl.sweeping.task import Failure, Task
from tests.sweeping.helpers import makespan

QUICK = ("shop.plant", "--workers", 1, "--search", "off")


def test_every_combination_is_a_row(cli, solver):
    vary = ("--vary", "people=0..2", "--vary", "mix=20 min,3 kg")
    outcome = cli("sweep", *QUICK, *vary, "--solver", solver, "--json", "-o", "rows.csv")
    rows = outcome.document["scenarios"]
    assert outcome.code == 0
    assert rows[2]["values"] == {"people": 1, "mix": "20 min"}
    assert [(row["status"], row["objective"], row["makespan"]) for row in rows[::2]] == [
        ("infeasible", [], None),
        ("optimal", [60], 60),
        ("optimal", [40], 40),
    ]
    assert all(row["status"] == "error" and "--vary mix" in row["error"] for row in rows[1::2])
    assert len(Path("rows.csv").read_text().splitlines()) == 1 + len(rows)


def test_a_replan_keeps_what_began():
    old = hfsdsl.solve(hfsdsl.load("shop.plant", set={"people": 1}), search=False)
    options = {"set": {"people": 1}, "keep": old, "now": 30, "search": False, "store": "store"}
    for is_second in (False, True):
        (row,) = hfsdsl.sweep("shop.plant", {"mix": ["10 min"]}, **options)
        assert (row.makespan, row.resumed) == (60 + 10 + 10, is_second)


def test_a_sweep_with_nothing_but_failures_fails(cli):
    outcome = cli("sweep", *QUICK, "--vary", "people=1,2", "--formulation", "paper")
    assert outcome.code == 2
    assert "#1, #2" in outcome.out and "cannot express" in outcome.out


@pytest.mark.parametrize(
    ("args", "complaint"),
    [
        ("--vary peeple=1,2", "did you mean 'people'"),
        ("--vary people", "NAME=VALUE"),
        ("--vary people=1 --vary people=2", "twice"),
        ("--vary people=1 --set people=2", "both set and varied"),
        ("--vary people=1 --workers 0", "workers must be"),
        ("--vary people=1 --scheduler tcp://127.0.0.1:0", "--engine dask"),
        ("--vary people=1 --store shop.plant", "it is a file"),
        ("--vary people=1 -o table.svg", ".xlsx"),
        ("--vary people=1 -o orders.csv", "reads that file"),
        ("--vary people=1 --now 5min", "go together"),
    ],
)
def test_bad_usage_is_refused_before_any_planning(cli, args, complaint):
    outcome = cli("sweep", "shop.plant", *args.split())
    assert (outcome.code, outcome.out) == (2, "")
    assert complaint in outcome.err


@pytest.mark.parametrize(
    ("workers", "threads", "tasks", "expected"),
    [
        (None, None, 20, (8, 1)),
        (None, None, 3, (3, 2)),
        (2, None, 20, (2, 4)),
        (None, 4, 20, (2, 4)),
        (None, 16, 20, (1, 16)),
        (16, None, 20, (16, 1)),
    ],
)
def test_the_cores_are_shared_out(monkeypatch, workers, threads, tasks, expected):
    monkeypatch.setattr(request, "all_cores", lambda: 8)
    options = Options(threads=threads or 8)
    asked = request.Request(Path(), [{}], options, threads=threads, workers=workers)
    assert asked.shares(tasks) == expected


class Lethal:
    """Ends the process that unpickles it, as a crash in a solver would."""

    def __reduce__(self):
        return os._exit, (9,)


def task(people):
    return Task(bundle("shop.plant"), {"people": str(people)}, False, Options(search=False))


def test_a_crash_costs_only_its_own_scenario_and_no_process_is_left():
    before = psutil.Process().children()
    tasks = {"lethal": replace(task(1), replanning=Lethal()), "sound": task(2)}
    found = dict(local.outcomes(tasks, 1, Event()))
    assert found["lethal"] == Failure("fault", "its process died, with code 9")
    assert found["sound"].document["makespan"] == makespan(2)
    assert psutil.Process().children() == before


def test_a_killed_worker_is_replaced_and_its_scenario_repeated():
    before, found = set(psutil.Process().children()), []
    for key, outcome in local.outcomes({n: task(n) for n in (1, 2, 3, 4)}, 1, Event()):
        if not found:
            (worker,) = set(psutil.Process().children()) - before
            worker.kill()
        found.append((key, outcome.document["makespan"]))
    assert sorted(found) == [(n, makespan(n)) for n in (1, 2, 3, 4)]
