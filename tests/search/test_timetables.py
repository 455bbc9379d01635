"""Whatever choices the annealing comes to, a timetable without faults passes the checker."""

from dataclasses import replace
from functools import cache
from random import Random

import pytest

import hfsdsl
from hfsdsl.planning.needs import problem_of
from hfsdsl.search.annealer import Annealer, Style
from hfsdsl.search.kernels.shop import BY_ARRIVAL, BY_STEP, WHOLE
from hfsdsl.search.starts import expanded, start_at
from tests.support.program import ROOT
from tests.support.random_plants import random_plant
from tests.support.searching import StrictExchange, first, replanning

BOILING = 300.0
STYLES = (
    Style(),
    Style(is_generous=True, crew_moves=2, by_turns=True),
    Style(reading=BY_ARRIVAL, is_sticky=False),
    Style(reading=BY_STEP, crew_moves=2),
    Style(reading=BY_STEP, keeps_ties=True),
)
SEEDS = range(60)


@cache
def random_problem(seed):
    batching = "best" if seed % 3 == 0 else "fewest"
    return problem_of(hfsdsl.loads(random_plant(seed, batching=batching)), batching)


def wander(problem, style, *, compiled=True, rounds=4, effort=300):
    """Choices along a walk at a temperature at which nearly any move is made."""
    annealer = Annealer(problem, "walk", by_turns=style.by_turns, compiled=compiled)
    start = annealer.first
    start = expanded(annealer.layout, start) if style.reading == BY_STEP else start
    for _ in range(rounds):
        annealer.go_to(start, style)
        annealer.aim_at(1)
        annealer.run(BOILING, effort)
        start = annealer.current()
        yield annealer, annealer.best()
        yield annealer, annealer.measured(start, style)


def checked_plans(problem, styles=STYLES, **effort):
    """How many plans there were to check."""
    count, levels = 0, len(problem.plant.objective)
    for style in styles:
        for annealer, found in wander(problem, style, **effort):
            found = annealer.measured(found.start, style)
            if (plan := annealer.plan(found)) is not None:
                StrictExchange(problem).offer(plan)
                exact = [float(value) for value in problem.score(plan)[:levels]]
                assert found.values[1 : levels + 1] == pytest.approx(exact)
                count += 1
    return count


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
        start = start_at(annealer.layout, annealer.first, annealer.plan(found), reading)
        assert (
            annealer.measured(start, replace(found.style, reading=reading)).values <= found.values
        )
