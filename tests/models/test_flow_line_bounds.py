"""The bounds for flow time and for no-wait lines, against trying everything."""

from itertools import permutations

import numpy as np
import pytest

import hfsdsl
from hfsdsl.models.bounds.flow_lines import flow_time_floor, least_assignment, no_wait_floor
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.plant.expressions import MAKESPAN
from tests.support.plants.lines import BLOCKS, FLOW_TIME, NO_WAIT, Shop
from tests.support.plants.textbook_shops import shop_text
from tests.support.reference.brute_force import optimum


def no_wait_minutes(problem):
    return no_wait_floor(MAKESPAN, problem, Preprocessed(problem).groups) / 60


def flow_minutes(problem):
    ((_, term),) = problem.plant.objective[0].terms
    return flow_time_floor(term, Preprocessed(problem).groups) / 60


@pytest.mark.parametrize("seed", range(20))
def test_the_assignment_is_the_cheapest_of_all(seed):
    costs = np.random.default_rng(seed).integers(-3, 3 + seed**2, (6, 6))
    sums = costs[range(6), list(permutations(range(6)))].sum(axis=1)
    assert least_assignment(costs) == sums.min()


@pytest.mark.parametrize("jobs", [2, 4, 6])
@pytest.mark.parametrize("stages", [2, 3, 5])
@pytest.mark.parametrize("dates", [[], ["from"]])
def test_a_no_wait_line_cannot_beat_its_bound(jobs, stages, dates):
    shop = Shop(jobs, stages, 1, "makespan", NO_WAIT, dates)
    assert 0.7 * shop.optimum() < no_wait_minutes(shop.problem()) <= shop.optimum()


@pytest.mark.parametrize(("lines", "rule"), [(1, ""), (1, "wait at most 1 min"), (2, NO_WAIT)])
def test_the_no_wait_bound_is_for_no_other_shop(lines, rule):
    assert no_wait_minutes(Shop(4, 3, lines, "makespan", rule).problem()) == 0


@pytest.mark.parametrize("lines", [1, 2])
@pytest.mark.parametrize("rule", ["", BLOCKS, NO_WAIT])
def test_no_order_of_jobs_beats_the_flow_time_bound(lines, rule):
    shop = Shop(5, 3, lines, FLOW_TIME, rule)
    assert 0.3 * shop.optimum() < flow_minutes(shop.problem()) <= shop.optimum()


@pytest.mark.parametrize("machines", [(1, 1, 1), (2, 1), (1, 2)])
@pytest.mark.parametrize("term", ["sum(end[S1])", "sum(start[S1])", "sum(end)"])
def test_the_flow_time_bound_holds_where_jobs_overtake(machines, term):
    plant = hfsdsl.loads(f"{shop_text(len(term), 3, machines, alike=False)}\nminimize {term}")
    assert 0 < flow_minutes(problem_of(plant)) <= optimum(plant).objective[0]
