"""What only a real process shows: signals, terminals, pipes, full disks and the exit itself."""

import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.program import HANG_SECONDS, PROGRAM, ROOT, process

pty = pytest.importorskip("pty", reason="needs a POSIX system")

HEAVY = {"numpy", "pyscipopt", "gurobipy", "highspy", "ortools", "dask", "openpyxl"}
REPORT = (*PROGRAM, "report", "bakery.plant", "bakery.json")
SOLVE = (*PROGRAM, "solve", "bakery.plant", "--search", "off")


def with_planner(body):
    """The program, with statements that run as the planner begins."""
    script = f"""
import os, threading, time
from hfsdsl.cli import main
from hfsdsl.planning import planner

def plan(*args, real=planner.plan, **options):
    {body}
    return real(*args, **options)

planner.plan = plan
main()
"""
    return (sys.executable, "-c", script, *SOLVE[len(PROGRAM) :])


def imported(*args):
    outcome = process(sys.executable, "-X", "importtime", *args)
    assert outcome.code == 0
    return {line.split("|")[-1].strip().split(".")[0] for line in outcome.err.splitlines()}


def test_importing_hfsdsl_is_light():
    modules = imported("-c", "from hfsdsl import *")
    assert "hfsdsl" in modules
    assert not modules & (HEAVY | {"lark", "rich", "typer"})


def test_check_loads_no_solver():
    modules = imported("-m", "hfsdsl", "check", "bakery.plant")
    assert "lark" in modules
    assert not modules & HEAVY


def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_best_plan(solver):
    week = ROOT / "plants/cosmetics/week.plant"
    flags = ("--solver", solver, "--time-limit", str(2 * HANG_SECONDS), "--json", "-o", "plan.json")
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [*PROGRAM, "solve", week, *flags],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as running:
        os.close(terminal)
        try:
            shown = b""
            while not re.search(rb"best \d+.* bound \d+.* \d+ s left", shown):
                shown += os.read(screen, 1000)
            running.send_signal(signal.SIGINT)
            printed, _ = running.communicate(timeout=HANG_SECONDS)
        finally:
            running.kill()
            os.close(screen)
    document = json.loads(printed)
    assert running.returncode == 0
    assert (document["status"], document["stopped_by"]) == ("feasible", "interrupt")
    assert document == json.loads(Path("plan.json").read_bytes())


@pytest.mark.parametrize("module", ["hfsdsl.plant", "typer"])
def test_ctrl_c_during_start_up_gives_no_traceback(module):
    script = f"""
import runpy, signal, sys
is_awaited = lambda event, details: event == "import" and details[0] == {module!r}
sys.addaudithook(lambda *event: is_awaited(*event) and signal.raise_signal(signal.SIGINT))
runpy.run_module("hfsdsl", run_name="__main__")
"""
    outcome = process(sys.executable, "-c", script, "check", "bakery.plant")
    assert (outcome.code, outcome.err) == (4, "Interrupted.\n")


def test_a_stuck_thread_does_not_hold_up_the_exit():
    outcome = process(*with_planner("threading.Thread(target=time.sleep, args=[9999]).start()"))
    assert outcome.code == 0
    assert "Oven" in outcome.out


def test_what_a_solver_prints_stays_out_of_the_json():
    outcome = process(*with_planner("print('from Python'); os.write(1, b'from C')"), "--json")
    assert outcome.document["makespan"] == 210
    assert "from Python" in outcome.err
    assert "from C" in outcome.err


@pytest.mark.parametrize("streams", [["stdout"], ["stdout", "stderr"]], ids=" and ".join)
def test_a_closed_pipe_is_no_error_and_files_are_still_written(streams):
    reader, writer = os.pipe()
    os.close(reader)
    outcome = process(*SOLVE, "-o", "a.json", "-o", "b.csv", **dict.fromkeys(streams, writer))
    os.close(writer)
    assert outcome.code == 0
    assert "error" not in outcome.err.lower()
    assert json.loads(Path("a.json").read_bytes())["makespan"] == 210
    assert Path("b.csv").exists()


def test_a_piped_plant_is_read_once():
    command = (*PROGRAM, "report", "/dev/stdin", "bakery.json", "-o", "old.csv")
    Path("old.csv").touch()
    assert process(*command, input=Path("bakery.plant").read_text(encoding="utf-8")).code == 0
    assert "Oven" in Path("old.csv").read_text(encoding="utf-8")


def test_runs_with_all_standard_streams_closed():
    assert process("sh", "-c", '"$@" <&- >&- 2>&-', "sh", *REPORT, "-o", "a.json").code == 0
    assert json.loads(Path("a.json").read_bytes())["makespan"] == 210


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_standard_output_on_a_full_disk_is_an_error():
    with Path("/dev/full").open("w") as full:
        outcome = process(*REPORT, stdout=full)
    assert outcome.code == 2
    assert outcome.err.endswith("cannot write to standard output: No space left on device\n")


def test_a_full_disk_leaves_the_old_file_and_the_plan_is_still_printed(folder):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    tiny_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))"
    outputs = ("-o", "bakery.json", "-o", "a.xlsx", "-o", "a.html")
    # The limit holds for every file, so Python must not try to cache its own.
    quiet = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}

    outcome = process(*with_planner(tiny_disk), "--json", *outputs, env=quiet)

    assert outcome.code == 2
    assert outcome.document["makespan"] == 210
    assert all(name in outcome.err for name in outputs[1::2])
    assert "Traceback" not in outcome.err
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_terminal_that_knows_only_ascii_gets_a_plan():
    outcome = process(*REPORT, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert outcome.code == 0
    assert "Oven" in outcome.out
    assert outcome.out.isascii()
