"""Large numbers reach a back end in digits, and what it proves of them must hold exactly."""

from dataclasses import replace
from itertools import product
from random import Random
from time import monotonic

import pytest

from hfsdsl.algebra.digits import in_digits
from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Interval, Model, NoOverlap, Origin, Task
from hfsdsl.budget import Budget
from hfsdsl.planning.runtime.backend_runner import BackendRunner, Listener
from hfsdsl.solvers.interface import Answer, Limits, Stop
from hfsdsl.solvers.precision import solve_in_digits
from hfsdsl.solvers.registry import backend
from tests.support.plants.known_plants import seeds

WHY = Origin("test")


def solved(model, solver):
    """The answer, and every bound that was given on the way."""
    runner, budget, bounds = BackendRunner(solver, 0), Budget(monotonic() + 60), []
    answer = runner.solve(
        runner.lowered(model, budget), budget, 1, Listener(on_bound=bounds.append)
    )
    assert answer.stop is Stop.FINISHED
    return answer, bounds


def random_model(seed):
    """Nearly equal weights of up to 25 digits, in rows that some choice just meets or misses.

    Returns the model and the objective's value at each solution.
    """
    random, model = Random(seed), Model("random")
    size = 10 ** (9, 12, 17, 25)[seed % 4]
    ranges = [range(low, low + 3) for low in (0, 0, -1, random.choice((0, size)))]
    variables = [model.integer("x", values[0], values[-1]) for values in ranges]
    switch = model.binary("switch")
    points = list(product(*ranges, (0, 1)))

    def weighted():
        weights = (random.choice((size, size, -size, 0)) + random.randint(1, 5) for _ in variables)
        return total(weight * x for weight, x in zip(weights, variables, strict=True))

    limited, switched, met = weighted(), weighted(), random.choice(points)
    most, exactly = limited.value(met) - random.randint(0, 1), switched.value(met)
    model.add(limited <= most, WHY)
    model.add(switched.equals(exactly), WHY, when=[switch])
    model.add(switch >= (forced := random.randint(0, 1)), WHY)
    model.objective = weighted() - size * switch + 10**20
    return model, {
        point: model.objective.value(point)
        for point in points
        if limited.value(point) <= most
        and point[-1] >= forced
        and (not point[-1] or switched.value(point) == exactly)
    }


@pytest.mark.parametrize("seed", seeds(8))
def test_sums_past_53_and_64_bits_agree_with_enumeration(solver, seed):
    model, solutions = random_model(seed)
    answer, bounds = solved(model, solver)
    if not solutions:
        assert answer.values is None
        return
    assert solutions[tuple(answer.values)] == min(solutions.values())
    assert answer.bound == max(bounds) == min(solutions.values())


def test_intervals_may_lie_past_64_bits(solver):
    model, far = Model("far"), 10**20
    starts = [model.integer("start", far, far + 20) for _ in range(2)]
    intervals = [Interval("job", s, s + length) for s, length in zip(starts, (7, 3), strict=True)]
    model.constraints.append(NoOverlap(tuple(Task(i, Linear(constant=1)) for i in intervals), WHY))
    model.objective = total(starts)
    answer, _ = solved(model, solver)
    assert answer.values[:2] == [far + 3, far]


def lopsided():
    model = Model("lopsided")
    heavy, light = model.integer("heavy", 0, 1000), model.integer("light", 0, 1000)
    model.add(heavy + light >= 1500, WHY)
    model.objective = 10**9 * heavy + light
    return model


def test_small_numbers_are_left_as_they_are():
    model = lopsided()
    digits = in_digits(model, 10**13)
    assert (digits.model.variables, digits.model.constraints) == (
        model.variables,
        model.constraints,
    )
    assert [(worth, level.terms) for worth, level in digits.levels] == [(1, model.objective.terms)]


def test_a_shortcut_is_loosened_and_gets_no_carries():
    model = lopsided()
    model.add(model.objective <= 600 * 10**9 + 950, Origin("known plan", is_shortcut=True))
    model.objective = Linear()
    small = in_digits(model, 10**8).model
    row = small.constraints[-1].comparison
    assert not small.has_carries
    assert Linear(row.terms).value([600, 950]) <= row.high < Linear(row.terms).value([601, 899])


def test_a_start_is_carried_over_to_the_digits():
    model = lopsided()
    model.start = {0: 700, 1: 901}
    digits = in_digits(model, 10**8)
    start = digits.model.start
    assert len(start) == len(digits.model.variables) > 2
    value = digits.offset + sum(worth * level.value(start) for worth, level in digits.levels)
    assert value == 700 * 10**9 + 901
    for row in digits.model.constraints:
        low, high = row.comparison.low, row.comparison.high
        value = Linear(row.comparison.terms).value(start)
        assert (low is None or low <= value) and (high is None or value <= high)


@pytest.mark.parametrize("later", [Answer(Stop.FINISHED), Answer(Stop.TIME_LIMIT)])
def test_a_later_level_without_a_solution_leaves_the_first_levels_answer(later):
    digits = in_digits(lopsided(), 10**8)
    worth, level = digits.levels[0]
    first = [500 if index in level.terms else 0 for index in range(len(digits.model.variables))]

    def solve(model, limits):
        return Answer(Stop.FINISHED, first, 500) if model.objective is level else later

    answer = solve_in_digits(solve, digits, Limits(60), 10**8)
    assert (answer.values, answer.bound) == ([0, 0], 500 * worth)


@pytest.mark.parametrize("faulty_seed", [0, 1])
@pytest.mark.parametrize("fault", ["infeasible", "too high"])
def test_a_proof_with_carries_must_hold_on_two_seeds(fault, faulty_seed):
    digits = in_digits(lopsided(), 10**8)

    def solve(model, limits):
        answer = backend("scip").solve(model, limits)
        if limits.seed != faulty_seed:
            return answer
        if fault == "infeasible":
            return Answer(Stop.FINISHED)
        return replace(answer, bound=answer.bound + 1)

    assert solve_in_digits(solve, digits, Limits(60), 10**8).bound == 500 * 10**9 + 1000
