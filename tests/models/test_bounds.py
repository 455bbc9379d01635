"""No bound may pass the optimum that brute force finds, and each should be of some use."""

from functools import cache
from math import ceil

import pytest

import hfsdsl
from hfsdsl.models.bounds.term_floors import level_floor
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.route_relaxation import relaxation
from hfsdsl.planning.decomposition.lots import problem_of
from tests.support.plants.random_plants import random_plant
from tests.support.reference.brute_force import TooManyPlans, optimum
from tests.support.solving import answer_of

UNEVEN = """
    products A
    stage prepare { equipment Bench { time 5 min } }
    stage cook { equipment Fast { time 10 min }; equipment Slow { time 30 min } }
    demand { A 4 batches }
"""


@cache
def solved(seed):
    plant = hfsdsl.loads(random_plant(seed, most_batches=4))
    try:
        best = optimum(plant, effort=1000)
    except TooManyPlans:
        best = None
    return Preprocessed(problem_of(plant)), best


def load_bound(preprocessed):
    return level_floor(preprocessed.levels[0], preprocessed.floors)


def route_bound(preprocessed, solver):
    relaxed = relaxation(preprocessed, preprocessed.levels[0], preprocessed.floors)
    return relaxed and relaxed[1].at(ceil(answer_of(relaxed[0], solver).bound - 1e-4))


def test_no_bound_passes_the_optimum(solver):
    compared = 0
    for preprocessed, best in map(solved, range(40)):
        for bound in (load_bound(preprocessed), route_bound(preprocessed, solver)) if best else ():
            compared += bound is not None
            assert bound is None or bound <= best.objective[0]
    assert compared >= 20


def test_routes_see_that_a_slow_unit_helps_little(solver):
    preprocessed = Preprocessed(problem_of(hfsdsl.loads(UNEVEN)))
    assert load_bound(preprocessed) == 30
    assert route_bound(preprocessed, solver) == 35


@pytest.mark.parametrize(("rule", "minutes"), [("", 20), ("setup 7 min", 27), ("crew 1 of p", 40)])
def test_the_load_bound_counts_setups_and_operators(rule, minutes):
    plant = hfsdsl.loads(f"""
        products A
        operators p 1
        stage cook {{ time 10 min; equipment One, Two; {rule} }}
        demand {{ A 4 batches }}
    """)
    assert load_bound(Preprocessed(problem_of(plant))) == minutes


def test_the_load_bound_counts_ageing_that_no_night_can_take():
    plant = hfsdsl.loads("""
        products A
        shift day 08:00-16:00
        stage age { hold until next starts; wait at least 3 h; time 1 h; equipment Tank }
        stage pack { time 10 min; equipment P }
        demand 2026-03-02 { A 3 batches }
    """)
    assert load_bound(Preprocessed(problem_of(plant))) == 3 * 240 - 180 + 10


def test_the_load_bound_counts_the_lateness_of_a_queue():
    plant = hfsdsl.loads("""
        products A
        stage cook { time 10 min; equipment Pot }
        demand { A 1 batch due 10 min }
        demand { A 1 batch due 10 min weight 2; A 1 batch due 10 min weight 2 }
    """)
    assert load_bound(Preprocessed(problem_of(plant))) == 2 * 10 + 20


def test_routes_see_that_ageing_fills_the_one_tank_that_is_large_enough(solver):
    plant = hfsdsl.loads("""
        products A
        shift day 08:00-16:00
        stage mix { time 1 min; equipment Big { capacity 2 t }; equipment Small { capacity 1 t } }
        stage age {
          hold until next starts; wait at least 3 h; time 1 h
          equipment Tank; equipment Keg { capacity 1 t }
        }
        stage pack { time 10 min; equipment P }
        demand 2026-03-02 { A 7 t }
    """)
    preprocessed = Preprocessed(problem_of(plant))
    assert (
        load_bound(preprocessed) < route_bound(preprocessed, solver) <= optimum(plant).objective[0]
    )


def test_the_load_bound_queues_the_batches_that_wait_for_a_delivery():
    """The last two bases wait until 10 h, and their four fillings queue behind them."""
    plant = hfsdsl.loads("""
        products Base, Tin
        materials Resin
        recipe Base { Resin 100% }
        recipe Tin { Base 100% }
        start 2026-03-02 00:00
        stock { Resin 2 kg; Resin 4 kg from 10:00 }
        stage mixing { skip Tin; equipment M { capacity 2 kg; time 1 h } }
        stage filling { skip Base; equipment F { capacity 1 kg; time 2 h } }
        demand { Tin 6 kg }
    """)
    assert load_bound(Preprocessed(problem_of(plant))) == 60 * (10 + 1 + 4 * 2)


def test_the_load_bound_counts_the_lateness_of_orders_that_share():
    """The second order to end needs both batches."""
    plant = hfsdsl.loads("""
        products A
        share batches
        stage cook { time 10 min; equipment Pot { capacity 4 kg } }
        demand { A 3 kg due 5 min; A 3 kg due 5 min }
    """)
    assert load_bound(Preprocessed(problem_of(plant))) == 5 + 15
