"""Small plants with known answers. Each states its own in `# options` and `# expect` lines."""

import json
import re
import shlex
from itertools import pairwise
from pathlib import Path

import pytest

from tests.support.program import HANG_SECONDS

CASES = sorted((Path(__file__).parent / "cases").rglob("*.plant"))
PATIENT = ("--time-limit", HANG_SECONDS)  # each run ends with its proof


def steps(document):
    return [step for batch in document["batches"] for step in batch["steps"]]


def setup_minutes(document):
    return sum(s["setup"]["end"] - s["setup"]["start"] for s in steps(document) if s["setup"])


def waiting_minutes(document):
    routes = (batch["steps"] for batch in document["batches"])
    return sum(b["start"] - a["end"] for route in routes for a, b in pairwise(route))


# For each kind of expectation: how to read it, and where to find the answer in a schedule file.
MEASURES = {
    "makespan": (float, lambda document: document["makespan"]),
    "objective": (lambda text: list(map(float, text.split())), lambda d: d["objective"]),
    "batches": (int, lambda document: len(document["batches"])),
    "made_kg": (float, lambda document: sum(order["made_kg"] for order in document["orders"])),
    "last_end_at": (str, lambda document: max(step["end_at"] for step in steps(document))),
    "first_start_at": (str, lambda document: min(step["start_at"] for step in steps(document))),
    "setup_minutes": (float, setup_minutes),
    "waiting_minutes": (float, waiting_minutes),
    "units": (lambda text: set(text.split()), lambda d: {step["unit"] for step in steps(d)}),
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.stem)
def test_case(cli, solver, case, tmp_path):
    text = case.read_text(encoding="utf-8")
    options = shlex.split(" ".join(re.findall(r"^# options (.+)$", text, re.MULTILINE)))
    expectations = re.findall(r"^# expect (\w+) (.+)$", text, re.MULTILINE)
    assert expectations, "a case must expect something"
    plan = tmp_path / "plan.json"

    outcome = cli("solve", case, "--solver", solver, "-o", plan, *PATIENT, *options)

    assert outcome.code == int(dict(expectations).get("exit", 0)), outcome.err
    # Without the file's name, which could say what the message fails to.
    said = (outcome.out + outcome.err).replace(str(case), "").replace(str(plan), "")
    document = json.loads(plan.read_bytes()) if outcome.code == 0 else None
    for kind, value in expectations:
        if kind == "says":
            assert value in said
        elif kind == "release_at":
            assert value in {f"{step['unit']} {step['release_at']}" for step in steps(document)}
        elif kind != "exit":
            read, measure = MEASURES[kind]
            assert measure(document) == read(value), kind
    if document:
        assert {entry["status"] for entry in document["rounds"]} == {"optimal"}
        assert cli("verify", case, plan).code == 0
