"""Each rule on hours and duties holds for a plan on its edge, and is broken by a spoiled one."""

import pytest

from tests.verify.handmade import batch, broken, step

# Minute 0 is Monday 06:00, minute 480 is 14:00, and minute 960 is Tuesday 06:00.
SHIFTS = """products A
start 2026-03-02
shift early 06:00-14:00
shift late 14:00-22:00
"""


def one_stage(rules, people="", batches=1, other="equipment Other { time 1 h }"):
    return f"""{SHIFTS}{people}
    stage s {{ equipment U {{ {rules} }}; {other} }}
    demand {{ A {batches} batches }}"""


@pytest.mark.parametrize(
    ("rules", "start", "end", "faults"),
    [
        ("works early; time 2 h", 420, 1020, set()),
        ("works early; time 2 h", 420, 540, {"duration", "hours"}),
        ("works early; time 2 h", 480, 1080, {"hours"}),
        ("works early; time 2 h", 360, 960, {"hours"}),
        ("time 2 h; pause 2026-03-02 07:00..08:00", 0, 180, set()),
        ("time 2 h; pause 2026-03-02 07:00..08:00", 0, 120, {"duration", "hours"}),
        ("time 2 h; pause every Tue 07:00..08:00", 960, 1140, set()),
        ("time 2 h; pause every Tue 07:00..08:00", 1020, 1200, {"hours"}),
        ("time 2 h; down every Tue 07:00..08:00", 900, 1020, set()),
        ("time 2 h; down every Tue 07:00..08:00", 901, 1021, {"down"}),
        ("time 2 h; down every Mon 23:00..01:00", 900, 1020, {"down"}),
    ],
)
def test_a_step_keeps_to_its_units_hours(rules, start, end, faults):
    assert broken(one_stage(rules), batch("A", step("U", start, end))) == faults


def test_an_unattended_step_starts_in_its_hours_and_runs_through_the_night():
    text = one_stage("unattended; time 10 h")  # so minute 0 is midnight
    assert broken(text, batch("A", step("U", 1319, 1919))) == set()
    assert broken(text, batch("A", step("U", 1320, 1920))) == {"hours"}


def test_within_shift_speaks_of_the_units_own_shifts():
    text = f"""{SHIFTS}calendar office {{ shift desk 10:00-18:00 }}
    stage s {{ within shift; equipment U {{ works office; time 5 h }}; equipment V {{ time 5 h }} }}
    demand {{ A 1 batch }}"""
    assert broken(text, batch("A", step("U", 300, 600))) == set()
    assert broken(text, batch("A", step("V", 300, 600))) == {"within-shift"}
    assert broken(text, batch("A", step("U", 480, 1260))) == {"within-shift"}


@pytest.mark.parametrize(
    ("ana", "faults"),
    [
        ("Ana", set()),
        ("Ana works late", {"operator-hours"}),
        ("Ana off 2026-03-02 07:00..08:00", set()),
        ("Ana off 2026-03-02 06:59..08:00", {"operator-off"}),
    ],
)
def test_a_person_is_present_throughout(ana, faults):
    text = one_stage("time 1 h; crew 1 of staff", f"operators staff {{ {ana}; Bo }}")
    assert broken(text, batch("A", step("U", 0, 60, crew="Ana"))) == faults


@pytest.mark.parametrize(
    ("duties", "faults"),
    [
        ([("Ana", 0, 30), ("Bo", 105, 120)], set()),
        ([("Ana", 0, 30), ("Ana", 105, 120)], set()),
        ([("Ana", 0, 29), ("Bo", 105, 120)], {"crew", "handover"}),
        ([("Ana", 0, 31), ("Bo", 105, 120)], {"crew"}),
        ([("Ana", 0, 30)], {"crew"}),
        ([("Ana", 0, 30, 0.5), ("Bo", 105, 120)], {"crew"}),
    ],
)
def test_crews_for_the_first_and_the_last_part(duties, faults):
    rules = "time 2 h; crew 1 of staff for first 30 min; crew 1 of staff for last 15 min"
    text = one_stage(rules, "operators staff { Ana; Bo }")
    assert broken(text, batch("A", step("U", 0, 120, duties=duties))) == faults


@pytest.mark.parametrize(("share", "faults"), [(50, set()), (51, {"operator-overlap"})])
def test_shares_add_up_to_one_person_at_most(share, faults):
    rules = f"time 1 h; crew 1 of staff at {share}%"
    text = one_stage(rules, "operators staff { Ana }", 2, f"equipment V {{ {rules} }}")
    steps = [step(unit, 0, 60, duties=[("Ana", 0, 60, share / 100)]) for unit in "UV"]
    assert broken(text, *(batch("A", each) for each in steps)) == faults


def test_someone_is_free_while_their_step_stands_still():
    late = "equipment V { time 1 h; crew 1 of staff }"
    text = one_stage("works early; time 2 h; crew 1 of staff", "operators staff { Ana }", 2, late)
    overnight = batch("A", step("U", 420, 1020, crew="Ana"))
    assert broken(text, overnight, batch("A", step("V", 480, 540, crew="Ana"))) == set()
    clash = batch("A", step("V", 479, 539, crew="Ana"))
    assert broken(text, overnight, clash) == {"operator-overlap"}


@pytest.mark.parametrize(
    ("pool", "duties", "faults"),
    [
        ("handover", [("Ana", 0, 480), ("Bo", 480, 540)], set()),
        ("", [("Ana", 0, 480), ("Bo", 480, 540)], {"handover"}),
        ("handover", [("Ana", 0, 540)], {"operator-hours"}),
        ("handover", [("Ana", 0, 480), ("Bo", 481, 540)], {"crew"}),
        ("handover", [("Cy", 0, 480), ("Bo", 480, 540)], {"handover"}),
    ],
)
def test_only_someone_who_leaves_is_relieved(pool, duties, faults):
    people = f"operators staff {pool} {{ Ana works early; Bo works late; Cy }}"
    text = one_stage("time 9 h; crew 1 of staff", people)
    assert broken(text, batch("A", step("U", 0, 540, duties=duties))) == faults


@pytest.mark.parametrize(
    ("pin", "faults"),
    [
        ('"A" on U, Other', set()),
        ('"A" on U', {"pin"}),
        ('"A/2" on Other at 07:00', set()),
        ('"A/2" at 07:01', {"pin"}),
        ('"A" at 06:00', set()),
        ('"A" at 07:00', {"pin"}),
    ],
)
def test_pins(pin, faults):
    text = f"{one_stage('time 1 h', batches=2)}\npin {pin}"
    assert broken(text, batch("A", step("U", 0, 60)), batch("A", step("Other", 60, 120))) == faults
