"""Whatever choices the annealing comes to, a timetable without faults passes the checker."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.search.annealing.annealer import Style
from hfsdsl.search.encoding.initial_solutions import start_at
from hfsdsl.search.kernels.records.shop import BY_STEP, WHOLE
from tests.support.plants.random_plants import random_plant
from tests.support.program import ROOT
from tests.support.searching import first, replanning
from tests.support.walks import STYLES, checked_plans, wander

SEEDS = range(60)


@cache
def random_problem(seed):
    batching = "best" if seed % 3 == 0 else "fewest"
    return problem_of(hfsdsl.loads(random_plant(seed, batching=batching)), batching)


def test_plans_of_random_plants_pass_the_checker_and_cost_what_the_kernels_say(compiled):
    counts = [checked_plans(random_problem(seed), rounds=2) for seed in SEEDS]
    assert sum(map(bool, counts)) > len(SEEDS) / 2


def test_so_do_replans_from_any_moment(compiled):
    count = 0
    for seed in SEEDS:
        problem = random_problem(seed)
        if plan := first(problem):
            now = Random(seed).randrange(max(batch.steps[-1].start for batch in plan) + 1)
            rest = replanning(problem.plant, plan, now)
            count += bool(rest.under_way and checked_plans(rest, rounds=2))
    assert count > len(SEEDS) / 5


@pytest.mark.parametrize("name", ["cosmetics/week", "ice_cream", "pharma"])
@pytest.mark.parametrize("batching", ["fewest", "best"])
def test_so_do_plans_that_are_annealed_a_window_at_a_time(compiled, name, batching):
    problem = problem_of(hfsdsl.load(ROOT / "plants" / f"{name}.plant"), batching)
    assert checked_plans(problem, [Style(width=8)], rounds=1, effort=100_000)


@pytest.mark.parametrize("style", [*STYLES, Style(width=2, guide=1.0, load_guide=1.0)])
def test_plain_python_and_machine_code_make_the_same_moves(compiled, style):
    for seed in SEEDS[:12]:
        plain, native = (
            [found for _, found in wander(random_problem(seed), style, compiled=flag, rounds=1)]
            for flag in (False, True)
        )
        assert plain == native


@pytest.mark.parametrize("reading", [WHOLE, BY_STEP])
def test_a_plan_that_is_read_back_is_no_worse(reading):
    problem = problem_of(hfsdsl.load(ROOT / "plants" / "cosmetics" / "day2.plant"))
    for annealer, found in wander(problem, Style(), compiled=False):
        start = start_at(annealer.encoded, annealer.first, annealer.plan(found), reading)
        assert (
            annealer.measured(start, replace(found.style, reading=reading)).values <= found.values
        )
