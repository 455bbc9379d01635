"""Objectives and requirements."""

from fractions import Fraction

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.plant.expressions import MAKESPAN, Kind, Term
from tests.language.helpers import codes, errors

LINE = """products A, B; family Both = A, B; start 2026-03-02; let penalty = 2 min/kg
stage mixing { time 1 h; hold until next starts; equipment R1, R2 }
stage packing { time 1 h; equipment P }
"""
ORDERS = "demand { A 3 batches; B 1 batch }"


def read(*lines):
    return parse_plant(LINE + "\n".join(lines))


def test_the_default_objective_minds_due_dates():
    assert [level.text for level in read(ORDERS).objective] == ["makespan"]
    late = read("demand { A 1 batch due 5 h }")
    assert [level.text for level in late.objective] == ["tardiness", "makespan"]


def test_terms_are_collected():
    [level] = read(
        "minimize 2 * (makespan + 1 h) - max(end) / 2 + penalty * surplus + setups - SETUPS"
    ).objective
    assert level.terms == ((Fraction(3, 2), MAKESPAN), (2, Term(Kind.SURPLUS)))
    assert level.constant == 120


def test_a_step_must_match_every_name():
    [level] = read("minimize sum(release[mixing, Both, R2, A])").objective
    assert level.terms == ((1, Term(Kind.SUM, "release", frozenset({"R2"}), frozenset({"A"}))),)


@pytest.mark.parametrize(
    ("written", "weight", "constant"),
    [
        ("makespan <= 5 h", 1, -300),
        ("300 >= makespan", 1, -300),
        ("makespan <= 2026-03-02 05:00 + 10 min", 1, -310),
        ("makespan <= 2026-03-02", 1, -1440),
        ("min(start[packing]) >= 2026-03-03", -1, 1440),
        ("surplus <= 0.5 t", 1, -500),
        ("count(steps[R1]) == 2", 1, -2),
        ("batches <= 4 batches", 1, -4),
        ("labour <= 8 h", 1, -480),
        ("tardiness == 0", 1, 0),
    ],
)
def test_a_requirement_becomes_at_most_zero(written, weight, constant):
    [requirement] = read(f"require {written}").requirements
    [(found, _)] = requirement.expression.terms
    assert (found, requirement.expression.constant) == (weight, constant)
    assert requirement.is_equality == written.startswith("count")


@pytest.mark.parametrize(
    "goal",
    [
        "minimize -sum(start[packing])",
        "minimize sum(end[mixing]) - sum(start[packing])",
        "minimize sum(end[mixing]) - sum(release[mixing])",
        "minimize makespan - 0.5 * sum(start[packing])",
        "minimize makespan - 2 * min(start[mixing])",
        "minimize max(end[A]) - min(start[B])",
        "minimize sum(end[R1]) - sum(end[R2])",
        "minimize setups then -min(start)",
        "minimize max(end[A]) then -sum(start[B])",
        "require max(end[A]) <= min(start[B]); minimize -sum(start)",
    ],
)
def test_a_reward_for_endless_delay_is_refused(goal):
    assert codes(errors(read, ORDERS, goal)) == ["unbounded"]


@pytest.mark.parametrize(
    "lines",
    [
        (ORDERS, "minimize sum(end[packing]) - sum(start[mixing])"),
        (ORDERS, "minimize sum(release[mixing]) - sum(end[mixing])"),
        (ORDERS, "minimize sum(release[mixing]) - sum(start[packing])"),
        (ORDERS, "minimize makespan - min(start[mixing])"),
        (ORDERS, "minimize makespan - 0.25 * sum(start[packing])"),
        (ORDERS, "minimize makespan then -sum(start)"),
        (ORDERS, "require makespan <= 20 h; minimize -sum(start)"),
        ("demand { A 2 batches deadline 9 h }", "minimize -sum(start)"),
        ("demand { A 2 batches due 9 h }", "minimize tardiness then -sum(start)"),
        ("demand { A 2 batches due 9 h weight 2 }", "minimize tardiness - sum(start[packing])"),
        (
            ORDERS,
            "stage end { equipment E { time 1 h; available until 50 h } }; minimize -sum(end)",
        ),
    ],
)
def test_a_reward_for_delay_is_fine_where_something_limits_it(lines):
    assert not read(*lines).objective[-1].is_regular
