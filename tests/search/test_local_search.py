"""Each search runs until it reaches its goal, so no test depends on the machine's speed."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from time import monotonic

import pytest

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.search.annealing.annealer import Annealer, Style
from hfsdsl.search.encoding.encoder import encode
from hfsdsl.search.local_search import improve
from tests.support.program import ROOT
from tests.support.searching import PATIENCE_SECONDS, StrictExchange, first, replanning, searched

pytestmark = pytest.mark.usefixtures("compiled")

DAY_3 = ROOT / "plants" / "cosmetics" / "day3.plant"
BEST_OF_DAY_3 = Fraction("937.853")
TWO_STAGES = """
products A, B
stage one {{ equipment U {{ time 10 min }} }}
stage two {{ equipment V, W {{ time 30 min }} }}
demand {{ A 2 batches; B 1 batch }}
{rules}
"""


def reaches(text, *goal, batching="fewest"):
    exchange = searched(problem_of(hfsdsl.loads(text), batching), goal)
    return exchange.score[: len(goal)] == goal


def test_two_workers_find_the_best_plan_of_a_day():
    problem = problem_of(hfsdsl.load(DAY_3))
    exchange = StrictExchange(problem, [BEST_OF_DAY_3])
    limits = {"seed": 0, "deadline": monotonic() + PATIENCE_SECONDS, "stop": exchange.stop}
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda n: improve(problem, exchange, worker=n, **limits), range(2)))
    assert exchange.score[0] <= BEST_OF_DAY_3


def test_a_requirement_makes_a_step_wait():
    rule = "require max(end[two, A]) <= min(start[two, B])"
    assert reaches(TWO_STAGES.format(rules=rule), 80)


def test_an_objective_can_make_a_step_wait():
    rule = "minimize max(end[two, A]) - min(start[two, A])"
    assert reaches(TWO_STAGES.format(rules=rule), 30)


def test_a_later_level_is_improved_where_the_first_is_not_harmed():
    rule = "minimize makespan then sum(end[two, B])"
    assert reaches(TWO_STAGES.format(rules=rule), 70, 40)


def test_an_order_is_split_where_that_ends_sooner():
    text = """
    products A
    stage s {
      equipment Big { capacity 2 t; time 3 h }
      equipment S1, S2 { capacity 1 t; time 1 h }
    }
    demand { A 2 t }
    """
    assert reaches(text, 180)
    assert reaches(text, 60, batching="best")


def test_a_fill_is_shared_out_by_speed():
    text = """
    products A
    stage s {
      capacity 100 kg; fill 10%..100%
      equipment Fast { time 1 min/kg }; equipment Slow { time 2 min/kg }
    }
    demand { A 120 kg }
    """
    assert reaches(text, 80)


def test_one_batch_overtakes_another_that_ages_in_a_tank():
    text = """
    products Slow, Quick
    stage mix { hold until next starts; equipment M { time 10 min } }
    stage age {
      hold until next ends; wait at least 30 min for Slow
      equipment T1, T2 { time 1 min }
    }
    stage pack { equipment P { time 25 min } }
    demand { Slow 1 batch; Quick 1 batch }
    """
    assert reaches(text, 71)


def test_a_replan_with_nothing_new_moves_nothing():
    problem = problem_of(hfsdsl.load(DAY_3))
    best = searched(problem, [BEST_OF_DAY_3])
    rest = replanning(problem.plant, best.best(), now=2 * 3600)
    assert searched(rest, best.score).score <= best.score


def test_it_ends_at_its_deadline_without_a_plan():
    text = TWO_STAGES.format(rules="require makespan <= 10 min")
    assert searched(problem_of(hfsdsl.loads(text)), seconds=0.1).best() is None


def test_numbers_beyond_64_bits_are_searched_in_plain_python():
    text = """
    products A
    stage s { equipment U, V { capacity 1.00000000000000000001 kg; time 7 min/kg } }
    demand { A 4 kg }
    """
    problem = problem_of(hfsdsl.loads(text))
    goal = problem.score(first(problem))[:1]
    assert searched(problem, goal).score[0] == Fraction(2 * 421, 60)


def test_gallons_with_a_density_fit_the_compiled_search():
    text = """
    products Base, Red
    density 1.037 kg/L
    recipe Red { Base 93.5% }
    stock { Base 130 gal; Base at most 3000 gal }
    stage mixing { skip Red; equipment M { capacity 1000 gal; time 3 h } }
    stage filling { skip Base; equipment F { capacity 275 gal; rate 275 gal/h } }
    demand { Red 1100 gal }
    """
    problem = problem_of(hfsdsl.loads(text))
    assert encode(problem).largest_number < 10**7
    assert reaches(text, 420)


def test_a_shaken_order_keeps_its_extra_batches_and_the_plan_is_valid(checked):
    problem = problem_of(hfsdsl.load(DAY_3), "best")
    annealer = Annealer(problem, "0", round_robin=False, compiled=True)

    def amounts(order):
        plan = annealer.plan(annealer.measured(annealer.current(), Style()))
        StrictExchange(problem).offer(plan)
        return sorted(batch.amount for batch in plan if batch.order == order.name)

    for index, order in enumerate(problem.plant.orders[:2]):
        annealer.go_to(annealer.first, Style())
        fewest = amounts(order)
        annealer.aim_at(1)
        annealer.shake(index)
        shaken = amounts(order)
        annealer.run(1.0, 20_000)
        assert len(shaken) == len(fewest) + 1
        assert amounts(order) == shaken
