from functools import cache

import pytest

import hfsdsl
from hfsdsl.planning.portfolio.infeasible_subsets.proofs import is_refuted, is_refuted_by_suspects
from tests.support.plants.random_plants import random_plant
from tests.support.reference.brute_force import optimum

LARGE = """
    products A, B
    stage mix {{ time 10 min; equipment M1, M2; {mix} }}
    stage pack {{ time 4 min; equipment P; {pack} }}
    demand {{ A 300 batches {a}; B 1 batch {b} }}
    {more}
"""


@cache
def small_plant(seed):
    return hfsdsl.loads(random_plant(seed, never=("shifts",), most_batches=3))


@cache
def has_plan(seed):
    return optimum(small_plant(seed)) is not None


def refuted(subproblem):
    return is_refuted(subproblem.run, subproblem.problem, subproblem.run.budget)


@pytest.mark.parametrize(
    "flaw",
    [
        {"a": "deadline 1400 min"},
        {"mix": "available until 1400 min"},
        {"more": "require makespan <= 1400 min"},
        {"b": "from 100 min deadline 200 min", "pack": "down 105 min..197 min"},
    ],
    ids=["load", "closing time", "requirement", "one order"],
)
def test_a_large_plant_is_refuted_by_a_part(subproblem_of, flaw):
    blanks = dict.fromkeys(("mix", "pack", "a", "b", "more"), "")
    assert refuted(subproblem_of(hfsdsl.loads(LARGE.format(**blanks | flaw))))


def test_routes_refute_what_loads_alone_cannot(subproblem_of):
    plant = """
        products A
        stage cook {{ equipment Fast {{ time 10 min }}; equipment Slow {{ time 30 min }} }}
        demand {{ A 100 batches deadline {} min }}
    """
    assert refuted(subproblem_of(hfsdsl.loads(plant.format(749))))
    assert not refuted(subproblem_of(hfsdsl.loads(plant.format(750))))


def test_an_order_that_needs_another_as_a_short_cut_is_not_refuted(subproblem_of):
    plant = hfsdsl.loads("""
        products Dark, Rinse, White
        stage mix { time 10 min; setup 5 h from Dark to White; last Dark; equipment M }
        demand { White 1 batch deadline 20 min; Rinse 1 batch }
    """)
    assert not refuted(subproblem_of(plant))


def test_no_plant_with_a_plan_is_refuted(subproblem_of):
    without_plan = [seed for seed in range(300, 330) if refuted(subproblem_of(small_plant(seed)))]
    assert without_plan
    assert not any(map(has_plan, without_plan))


@pytest.mark.parametrize(("second", "clashes"), [("9 min", True), ("10 min", False)])
def test_pins_that_clash_are_refuted_without_the_other_orders(subproblem_of, second, clashes):
    more = f"demand {{ B 1 batch as Y }}; pin X on M1 at 0 min; pin Y on M1 at {second}"
    plant = hfsdsl.loads(LARGE.format(mix="", pack="", a="", b="as X", more=more))
    subproblem = subproblem_of(plant)
    run = subproblem.run
    assert is_refuted_by_suspects(run, subproblem.problem, run.budget) == clashes
    assert run.suspects == ({"X", "Y"} if clashes else set())


@pytest.mark.parametrize(("deadline", "is_too_soon"), [(1400, True), (1600, False)])
def test_suspects_too_many_to_solve_are_refuted_by_their_load(subproblem_of, deadline, is_too_soon):
    text = LARGE.format(mix="", pack="", a=f"deadline {deadline} min", b="", more="")
    subproblem = subproblem_of(hfsdsl.loads(text))
    run = subproblem.run
    run.suspects = {"A"}
    assert is_refuted_by_suspects(run, subproblem.problem, run.budget) == is_too_soon
