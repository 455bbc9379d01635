from collections import Counter
from dataclasses import replace

import pytest

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.plant.schedule import UNNAMED, Batch, Step
from hfsdsl.search.rostering.crews import name_crews
from hfsdsl.verify.checker import violations
from tests.support.plants.random_plants import random_plant
from tests.support.program import ROOT
from tests.support.searching import first


def unnamed(plan):
    def blank(work):
        return work and replace(work, crew=(UNNAMED,) * len(work.crew))

    return tuple(
        replace(batch, steps=tuple(replace(blank(s), setup=blank(s.setup)) for s in batch.steps))
        for batch in plan
    )


def named(operators, *work):
    """Each piece of work is a start and an end in minutes, on a unit of its own."""
    units = "\n".join(
        f"equipment U{n} {{ time {end - start} min }}" for n, (start, end) in enumerate(work)
    )
    text = f"products A\n{operators}\nstage s {{ crew 1 of staff\n{units} }}"
    plant = hfsdsl.loads(f"{text}\ndemand {{ A {len(work)} batches }}")
    steps = (
        Step("s", f"U{n}", 60 * start, 60 * end, 60 * end, (UNNAMED,))
        for n, (start, end) in enumerate(work)
    )
    plan = tuple(Batch(f"A/{n}", "A", "A", None, (step,)) for n, step in enumerate(steps))
    plan = name_crews(problem_of(plant), plan)
    assert plan is None or violations(plant, plan) == []
    return plan and [batch.steps[0].crew[0] for batch in plan]


def test_someone_who_leaves_early_takes_the_early_work():
    assert named("operators staff { Ana; Bo until 60 min }", (0, 50), (10, 100)) == ["Bo", "Ana"]


def test_someone_who_comes_late_is_not_named_before():
    assert named("operators staff { Ana from 20 min; Bo }", (0, 50), (30, 60)) == ["Bo", "Ana"]


def test_balance_looks_ahead_of_a_long_step():
    names = named(
        "operators staff 2 balanced", (0, 5), (5, 10), (10, 50), (10, 20), (20, 30), (30, 40)
    )
    assert sorted(Counter(names).values()) == [3, 3]


def test_there_is_no_naming_where_one_long_step_spans_three_short_ones():
    assert named("operators staff 2 balanced", (0, 90), (0, 30), (30, 60), (60, 90)) is None


def test_there_is_no_naming_with_too_few_people():
    assert named("operators staff 1", (0, 30), (29, 60)) is None


@pytest.mark.parametrize("rule", ["named", "balanced", "two pools", "roster", "setup crew"])
def test_names_that_are_taken_away_are_found_again(rule):
    problems = (problem_of(hfsdsl.loads(random_plant(seed, always=[rule]))) for seed in range(12))
    plans = [(problem, plan) for problem in problems if (plan := first(problem))]
    assert plans
    for problem, plan in plans:
        assert violations(problem.plant, name_crews(problem, unnamed(plan))) == []


def test_a_month_is_named_and_balanced():
    problem = problem_of(hfsdsl.load(ROOT / "plants" / "cosmetics" / "month.plant"))
    assert violations(problem.plant, name_crews(problem, unnamed(first(problem)))) == []
