"""Plants with each `Feature`, and mixes of them, held to the hourly brute force.

A shortcut steps aside for a feature that it does not claim, so each runs on every plant here.
"""

from functools import partial

import pytest

from hfsdsl.plant.ir import Feature
from tests.support import agreement
from tests.support.plants.hourly.draw import FAMILIES, RULES
from tests.support.plants.hourly.known import known_hourly
from tests.support.plants.known_plants import seeds

CALENDARS = (*FAMILIES["hours"], *FAMILIES["duties"])
MATERIALS = (*FAMILIES["materials"], "precedences")

quickly_known = partial(known_hourly, effort=500)


@pytest.mark.parametrize("seed", seeds(1))
@pytest.mark.parametrize("feature", Feature, ids=lambda feature: feature.name.lower())
def test_no_shortcut_loses_the_optimum(feature, seed):
    """The horizon, the grid, symmetry, pairwise gaps and cuts are all part of the proof."""
    case = quickly_known(seed, (feature.name.lower(),), feasible=True)
    assert feature in case.plant.features
    agreement.check_shortcuts(case, "highs")
    agreement.check_proof(case, solver="cpsat", search=False)


@pytest.mark.parametrize("seed", seeds(3))
def test_calendar_rules_together(seed, solver):
    rules = CALENDARS[5 * seed % len(CALENDARS)], CALENDARS[-1 - 3 * seed % len(CALENDARS)]
    agreement.check_proof(quickly_known(seed, rules, CALENDARS), solver=solver, search=False)


@pytest.mark.parametrize("seed", seeds(len(MATERIALS)))
def test_materials_with_the_other_rules(seed, solver):
    rules = MATERIALS[seed % len(MATERIALS)], MATERIALS[(3 * seed + 1) % len(MATERIALS)]
    agreement.check_proof(quickly_known(seed, rules, tuple(RULES)), solver=solver, search=False)


@pytest.mark.parametrize("seed", seeds(3))
def test_any_number_of_shared_batches_and_of_those_for_stock(seed):
    rule = ("shared_batches", "shelf_life", "holds_until_drawn")[seed % 3]
    case = quickly_known(seed, (rule,), MATERIALS, feasible=True, batching="best")
    agreement.check_proof(case, solver="cpsat", search=False)


@pytest.mark.parametrize("seed", seeds(4))
def test_stock_carries_through_a_replan(seed):
    case = quickly_known(seed, (MATERIALS[2 + seed % 4],), MATERIALS, feasible=True)
    agreement.check_replans(case, solver="cpsat")


@pytest.mark.parametrize("seed", seeds(3))
def test_stock_carries_over_from_day_to_day(seed):
    case = quickly_known(seed, ("days", MATERIALS[2 + seed % 3]), MATERIALS, feasible=True)
    agreement.check_rolling(case, solver="cpsat")
