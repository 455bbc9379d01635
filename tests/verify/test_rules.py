"""Every rule is broken by a spoiled plan or a stricter plant, and kept by one just on its edge."""

from dataclasses import replace
from fractions import Fraction
from itertools import permutations

import pytest

import hfsdsl
from hfsdsl.plant.schedule import Batch
from hfsdsl.verify.checker import violations
from tests.verify.line import PLAN, plant, setup, step, with_batch, with_step

A1, A2, B1 = PLAN
SPARE = Batch(
    "A/3",
    "A",
    "A",
    Fraction(50),
    (
        step("mixing", "R2", 200, 260, 300, "Bo"),
        step("packing", "P", 260, 300, 300, "Ed"),
    ),
)

SPOILED = {
    "same name twice": (with_batch("A/2", name="A/1"), {"batch-name"}),
    "unknown unit": (with_step("A/2", "S", unit="S9"), {"unknown-unit"}),
    "unit in another stage": (with_step("A/2", "S", stage="packing"), {"route"}),
    "no steps": (with_batch("B/1", steps=()), {"route"}),
    "first stage left out": (with_batch("B/1", steps=B1.steps[1:]), {"route", "capacity"}),
    "last stage left out": (with_batch("B/1", steps=B1.steps[:1]), {"route", "release"}),
    "stages backwards": (
        with_batch("B/1", steps=(*B1.steps, step("storage", "S", 220, 240, 240))),
        {"route"},
    ),
    "part-filled reactor": (with_batch("B/1", amount=Fraction(99)), {"capacity"}),
    "no mass": (with_batch("B/1", amount=None), {"capacity"}),
    "a second too short": (with_step("A/2", "R2", start=30 + 1 / 60), {"duration"}),
    "a second too long": (with_step("A/2", "R2", start=30 - 1 / 60), {"duration"}),
    "ends before it starts": (with_step("A/2", "R2", end=20), {"duration"}),
    "time of a larger crew": (with_step("A/1", "P", crew=("Cy",)), {"duration"}),
    "before the plan": (with_step("A/1", "R1", start=-1, end=59), {"start"}),
    "next step too soon": (with_step("A/1", "R1", start=1, end=61), {"step-order"}),
    "held unit let go": (with_step("A/1", "R1", release=60), {"hold"}),
    "free unit kept": (with_step("A/2", "S", release=120), {"release"}),
    "two batches in a unit": (
        with_step("A/2", "P", start=150, end=190, release=190),
        {"overlap", "setup"},
    ),
    "no setup": (with_step("B/1", "P", setup=None), {"setup"}),
    "short setup": (with_step("B/1", "P", setup=setup(160, 169)), {"setup"}),
    "long setup": (with_step("B/1", "P", setup=setup(160, 171)), {"setup"}),
    "setup in a full unit": (with_step("B/1", "P", setup=setup(159, 169)), {"setup"}),
    "setup into the step": (with_step("B/1", "P", setup=setup(171, 181)), {"setup"}),
    "needless setup": (with_step("A/1", "P", setup=setup(0, 10)), {"setup"}),
    "no setup crew": (with_step("B/1", "R1", setup=setup(90, 120)), {"setup-crew"}),
    "no crew": (with_step("A/1", "R1", crew=()), {"crew"}),
    "too large a crew": (with_step("B/1", "R1", crew=("Ana", "Bo")), {"crew"}),
    "one person twice": (with_step("A/1", "P", crew=("Cy", "Cy")), {"crew"}),
    "needless crew": (with_step("A/2", "S", crew=("Ed",)), {"crew"}),
    "stranger": (with_step("A/1", "R1", crew=("Zoe",)), {"unknown-operator"}),
    "other pool": (with_step("A/1", "R1", crew=("Ed",)), {"pool"}),
    "in two places": (with_step("A/2", "R2", crew=("Ana",)), {"operator-overlap"}),
    "unknown order": (with_batch("B/1", order="C"), {"unknown-order", "demand"}),
    "other product": (with_batch("B/1", order="A"), {"product", "demand"}),
    "too little": ((A1, B1), {"demand"}),
    "nothing": ((), {"demand"}),
    "a spare batch": ((*PLAN, SPARE), {"spare-batch"}),
}

# The text to replace; what the plan just meets; what it just misses; the rule.
STRICTER = [
    ("S {", "S { capacity 50 kg;", "S { capacity 49.9 kg;", "capacity"),
    ("S {", "S { accepts A;", "S { accepts B;", "accepts"),
    ("optional {", "optional { skip B;", "optional { skip A;", "skip"),
    (
        "demand",
        "connect R1 -> P; connect R2 -> S; demand",
        "connect R1, R2 -> P; demand",
        "connect",
    ),
    ("50 kg", "100 kg; fill 50%..90%", "100 kg; fill 51%..90%", "fill"),
    ("50 kg", "100 kg; fill 10%..50%", "100 kg; fill 10%..49%", "fill"),
    ("P {", "P { last B;", "P { last A;", "setup"),
    ("P {", "P { repeat setup 100%;", "P { repeat setup 90%;", "setup"),
    ("R2 {", "R2 { available from 08:30;", "R2 { available from 08:31;", "available-from"),
    ("R2 {", "R2 { available until 100 min;", "R2 { available until 99 min;", "available-until"),
    ("R2 {", "R2 { down 100 min..110 min;", "R2 { down 99 min..110 min;", "down"),
    ("R2 {", "R2 { down 08:00..08:30;", "R2 { down 08:00..08:31;", "down"),
    ("P {", "P { down 100 min..120 min;", "P { down 95 min..96 min;", "down"),
    ("P {", "P { down 10:10..10:20;", "P { down 10:10..10:31;", "down"),
    (
        "optional {",
        "optional { wait at least 50 min;",
        "optional { wait at least 51 min;",
        "wait-at-least",
    ),
    (
        "optional {",
        "optional { wait at most 50 min;",
        "optional { wait at most 49 min;",
        "wait-at-most",
    ),
    ("Bo }", "Bo from 08:30 }", "Bo from 08:31 }", "operator-from"),
    ("Bo }", "Bo until 10:00 }", "Bo until 09:59 }", "operator-until"),
    ("16:00", "16:00 { operators packers 2 }", "16:00 { operators packers 1 }", "shift-staff"),
    ("16:00", "16:00 { operators packers Di }", "16:00 { operators packers Cy }", "shift-staff"),
    (
        "packers { Cy; Di; Ed",
        "packers balanced { Cy; Di; Ed until 15:00",
        "packers balanced { Cy; Di; Ed",
        "balanced",
    ),
    ("B 1 batch", "B 1 batch from 120 min", "B 1 batch from 121 min", "order-from"),
    ("B 1 batch", "B 1 batch deadline 12:10", "B 1 batch deadline 12:09", "deadline"),
    ("B 1 batch", "B 1 batch due 08:00", "B 2 batches", "demand"),
    ("150 kg", "101 kg", "150.001 kg", "demand"),
    ("150 kg", "100.001 kg", "100 kg", "spare-batch"),
    ("demand", "require setups <= 50 min; demand", "require setups <= 49 min; demand", "require"),
    (
        "demand",
        "require count(steps[S]) == 1; demand",
        "require count(steps[S]) == 2; demand",
        "require",
    ),
]


def broken(plant, plan, now=None):
    return {violation.rule for violation in violations(plant, plan, now=now and 60 * now)}


def test_the_plan_is_valid_in_any_order():
    assert not any(violations(plant(), plan) for plan in permutations(PLAN))


@pytest.mark.parametrize("fault", SPOILED)
def test_a_spoiled_plan_breaks_just_its_rules(fault):
    plan, rules = SPOILED[fault]
    assert broken(plant(), plan) == rules


@pytest.mark.parametrize(("old", "met", "missed", "rule"), STRICTER, ids=[r[2] for r in STRICTER])
def test_a_rule_binds_exactly_at_its_limit(old, met, missed, rule):
    assert broken(plant(old, met), PLAN) == set()
    assert broken(plant(old, missed), PLAN) == {rule}


def test_a_break_does_not_end_a_shift_but_a_change_of_shift_does():
    assert broken(plant("mixing {", "mixing { within shift"), PLAN) == set()
    assert broken(plant("packing {", "packing { within shift"), PLAN) == {"within-shift"}


def test_a_unit_that_is_down_in_a_pause_cannot_hold_a_batch_through_it():
    across = with_step("A/2", "P", start=110, end=150, release=150)
    assert broken(plant(), across) == set()
    assert broken(plant("P {", "P { down 10:10..10:20;"), across) == {"down"}


def test_a_setup_may_lie_anywhere_in_its_gap():
    assert broken(plant(), with_step("B/1", "P", setup=setup(170, 180))) == set()


def test_a_violation_names_the_batch_the_clock_time_and_the_line():
    [violation] = violations(plant("B 1 batch", "B 1 batch deadline 12:00"), PLAN)
    assert str(violation) == (
        "deadline: B/1 ends at 2026-03-02 12:10, 10 min past its deadline, 2026-03-02 12:00"
    )
    assert violation.span.text == "deadline 12:00"


def test_steps_of_no_length_may_come_in_any_order_that_explains_their_setups():
    text = """products A, B, C
        stage s { equipment U { time 0 min; setup 1 h; setup 0 min from C to B; %s } }
        demand { A 1 batch; B 1 batch; C 1 batch }"""
    plan = [Batch(name, name, name, None, (step("s", "U", 0, 0, 0),)) for name in "ABC"]
    assert broken(hfsdsl.loads(text % "setup 0 min from B to A"), plan) == set()
    assert broken(hfsdsl.loads(text % "setup 0 min from A to B"), plan) == {"setup"}


class TestWithNow:
    def test_a_step_that_ran_long_is_taken_as_given(self):
        long = with_step("A/2", "R2", start=10)
        assert broken(plant(), long, now=11) == set()
        assert broken(plant(), long, now=10) == {"duration"}

    def test_what_comes_after_must_fit_with_it(self):
        overrun = with_step("A/2", "P", end=175, release=175)
        assert broken(plant(), overrun, now=130) == {"setup"}

    def test_downtime_counts_only_from_now(self):
        down = plant("R2 {", "R2 { down 40 min..50 min;")
        assert broken(down, PLAN, now=50) == set()
        assert broken(down, PLAN, now=49) == {"down"}

    def test_only_begun_batches_of_a_cancelled_order_may_stay(self):
        cancelled = plant("B 1 batch", "")
        assert broken(cancelled, PLAN, now=121) == set()
        assert broken(cancelled, PLAN, now=120) == {"unknown-order"}

    def test_a_batch_under_way_must_finish(self):
        cut = (A1, A2, replace(B1, steps=B1.steps[:1]))
        assert "route" in broken(plant(), cut, now=150)

    def test_an_operator_who_is_gone_cannot_finish_a_step(self):
        gone = plant("Bo }", "Bo until 110 min }")
        assert broken(gone, PLAN, now=100) == {"operator-until"}
        assert broken(gone, PLAN, now=120) == set()
