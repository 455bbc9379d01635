"""Model II by itself: no first plan, no ceiling, and nothing left out."""

from functools import cache

import pytest

import hfsdsl
from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Path
from hfsdsl.models.compact.formulation import Scope, compact_model
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.decomposition.lots import problem_of
from tests.support.plants.random_plants import random_plant
from tests.support.program import ROOT
from tests.support.reference.brute_force import optimum
from tests.support.solving import optimal_values


def model_of(plant, **scope):
    return compact_model(Preprocessed(problem_of(plant)), Scope(**scope))


@cache
def solved(seed):
    plant = hfsdsl.loads(random_plant(seed, never=("shifts",), most_batches=3))
    return plant, optimum(plant)


@pytest.mark.parametrize("seed", range(100, 112))
def test_the_optimum_is_that_of_brute_force(solver, seed):
    plant, best = solved(seed)
    formulated = model_of(plant)
    values = optimal_values(formulated.model, solver)
    found = None if values is None else formulated.goal.at(formulated.goal.steps.value(values))
    assert found == (best and best.objective[0])


@pytest.mark.parametrize("day", [1, 2, 3])
def test_a_cosmetics_day_fits_the_small_gurobi_licence(day):
    plant = hfsdsl.load(ROOT / f"plants/cosmetics/day{day}.plant")
    model = lower(model_of(plant, by_name=False).model)
    assert max(len(model.variables), len(model.constraints)) <= 2000


@pytest.mark.parametrize(("direct", "needs_path"), [(25, False), (26, True)])
def test_direct_successors_are_modelled_only_where_a_detour_is_shorter(direct, needs_path):
    plant = hfsdsl.loads(f"""
        products A, B, C
        stage cook {{ time 15 min; setup 5 min; setup {direct} min from A to C; equipment Pot }}
        demand {{ A 1 batch; B 1 batch; C 1 batch }}
    """)
    constraints = model_of(plant).model.constraints
    assert any(isinstance(constraint, Path) for constraint in constraints) == needs_path
