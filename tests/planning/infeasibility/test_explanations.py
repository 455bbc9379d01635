"""What a planner is told about plants with no plan."""

from threading import Event
from time import monotonic

import pytest

import hfsdsl
from hfsdsl.planning.infeasibility.iis import explain
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import find_any, plan
from hfsdsl.solvers.interface import BackendError
from tests.support.conflicts import Asking
from tests.support.plants.known_plants import SECONDS

LINE = """products A, B
start 2026-03-02 08:00
{top}
stage mixing {{ time 1 h; equipment R1, R2; {mixing} }}
stage packing {{ time 1 h; equipment P; {packing} }}
demand {{ A 1 batch {a}; B 1 batch {b} }}
"""

# The parts of LINE; the conflict; one of the remedies, without its place.
CASES = {
    "from and deadline": (
        {"a": "from 09:00 deadline 10:30", "b": "deadline 15:00"},
        ["from 09:00", "deadline 10:30"],
        "later by 30 min, to 2026-03-02 11:00.",
    ),
    "closing time": (
        {"packing": "available until 10:59; down 15:00..16:00"},
        ["available until 10:59"],
        "later by 1 min, to 2026-03-02 11:00.",
    ),
    "downtime": (
        {"packing": "down 07:00..08:30; down 09:30..12:00", "a": "deadline 12:00"},
        ["down 09:30..12:00", "deadline 12:00"],
        "Drop `down 09:30..12:00`",
    ),
    "waits": (
        {"mixing": "wait at most 1 h; available until 09:00", "packing": "available from 09:01"},
        ["wait at most 1 h", "available until 09:00", "available from 09:01"],
        "by 1 min, to 1 h 1 min.",
    ),
    "within shift": (
        {"top": "shift day 08:00-09:30; shift late 09:30-16:00", "packing": "within shift"}
        | {"a": "deadline 10:00"},
        ["within shift", "deadline 10:00"],
        "later by 30 min",
    ),
    "overnight": (
        {"top": "shift day 08:00-10:30", "packing": "available until 10:30"},
        ["available until 10:30"],
        "later by 22 h, to 2026-03-03 08:30.",
    ),
    "crew larger than its pool": (
        {"top": "operators packers 1", "packing": "crew 3 of packers"},
        ["operators packers 1"],
        "Add 2 operators to packers",
    ),
    "require": (
        {"top": "require makespan <= 170 min; require batches <= 5"},
        ["require makespan <= 170 min"],
        "Drop `require makespan <= 170 min`",
    ),
    "two conflicts": (
        {"a": "deadline 09:00", "b": "deadline 09:00"},
        ["deadline 09:00"],
        "another conflict too.\nMove every `deadline` and `until` later by 2 h.",
    ),
}


def line(**parts):
    return hfsdsl.loads(
        LINE.format(**dict.fromkeys(("top", "mixing", "packing", "a", "b"), "") | parts)
    )


def texts(conflict):
    return [span.text for span in conflict.statements]


def probe(plant, seconds):
    return find_any(plant, Options(time_limit=seconds))


@pytest.mark.parametrize("name", CASES)
def test_the_conflict_and_a_remedy(name, solver):
    parts, statements, remedy = CASES[name]
    conflict = plan(line(**parts), Options(solver, SECONDS, threads=1)).conflict
    assert (texts(conflict), conflict.is_minimal) == (statements, True)
    assert remedy in "\n".join(conflict.remedies)


def test_balance_can_be_the_cause():
    top = "operators crew balanced { Ana; Bo from 14:00 }"
    plant = line(top=top, packing="crew 1 of crew; available until 12:00")
    assert "balanced" in texts(plan(plant, Options()).conflict)


def test_a_shifts_head_count_can_be_the_cause():
    top = "operators packers 4; shift day 08:00-16:00 { operators packers 1 }"
    conflict = plan(line(top=top, packing="crew 2 of packers"), Options()).conflict
    [statement] = conflict.statements
    assert "day" in statement.text
    assert conflict.remedies[0].startswith("Staff ")


def test_each_line_of_a_merged_order_has_its_own_deadline():
    text = """products A
        stage s { equipment R { capacity 9 kg; time 3 h } }
        demand { A 1 kg deadline 1 h; A 1 kg deadline 2 h }"""
    conflict = plan(hfsdsl.loads(text, merge_orders=True), Options()).conflict
    assert len(conflict.statements) == 1
    assert "another conflict" in conflict.remedies[0]


def test_few_statements_among_many_take_few_questions():
    windows = "; ".join(f"down {100 + hour} h..{101 + hour} h" for hour in range(200))
    asked = []

    def counting(plant, seconds):
        asked.append(plant)
        return probe(plant, seconds)

    plant = line(mixing=windows, a="deadline 09:00")
    conflict = explain(plant, Asking(counting), deadline=monotonic() + SECONDS, stop=Event())
    assert texts(conflict) == ["deadline 09:00"]
    assert len(asked) < 20


@pytest.mark.parametrize("why", ["deadline", "interrupt", "back end"])
def test_without_answers_all_candidates_stay_and_are_marked(why):
    def failing(plant, seconds):
        assert why == "back end"
        raise BackendError("too large")

    stop = Event()
    if why == "interrupt":
        stop.set()
    plant = line(a="deadline 09:00", b="deadline 15:00")
    conflict = explain(
        plant, Asking(failing), deadline=monotonic() + SECONDS * (why != "deadline"), stop=stop
    )
    assert texts(conflict) == ["deadline 09:00", "deadline 15:00"]
    assert (conflict.is_minimal, conflict.remedies) == (False, ())


def test_the_schedule_file_lists_the_conflict(cli, tmp_path):
    path = tmp_path / "late.plant"
    path.write_text(LINE.format(top="", mixing="", packing="", a="deadline 09:00", b=""))
    outcome = cli("solve", path, "--json")
    assert outcome.code == 3
    assert outcome.document["conflict"] == [
        {"file": str(path), "line": 6, "text": "deadline 09:00"}
    ]
