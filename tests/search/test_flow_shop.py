"""The methods for textbook shops, on shops small enough to solve by trying everything."""

from itertools import permutations
from random import Random
from time import monotonic

import pytest

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.annealer import Annealer, Style
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.encoding.encoder import encode
from hfsdsl.search.encoding.initial_solutions import Start
from hfsdsl.search.flow_shop.buffered import search_by_stage, search_classic
from hfsdsl.search.flow_shop.line_shop import line_shop
from hfsdsl.search.flow_shop.permutation import search_line
from hfsdsl.search.flow_shop.recognition import textbook
from hfsdsl.search.kernels.records.shop import BY_ARRIVAL, WHOLE
from tests.support.plants.textbook_shops import BLOCKS, FREES, PIPED, problem_with
from tests.support.reference.brute_force import optimum
from tests.support.searching import PATIENCE_SECONDS, StrictExchange, first


def makespan_by(method, problem, goal, compiled=True, recognise=textbook):
    exchange = StrictExchange(problem, [goal])
    budget = Budget(monotonic() + PATIENCE_SECONDS, exchange.stop)
    elite = Elite(problem, exchange, "0", budget, compiled=compiled)
    method(recognise(elite.annealer().encoded), elite, budget, Random(0))
    return exchange.score[0]


def best_of_all_orders(problem, reading=WHOLE):
    annealer = Annealer(problem, "0", round_robin=False, compiled=True)
    starts = (Start(annealer.first.choices, list(s)) for s in permutations(annealer.first.sequence))
    return round(min(annealer.measured(start, Style(reading)).values[1] for start in starts))


@pytest.mark.parametrize(
    ("machines", "rules", "kinds"),
    [
        ((1, 1), {}, {"has_buffers", "is_classic"}),
        ((1, 1), {"holds": [BLOCKS]}, set()),
        ((2, 3), {}, {"has_buffers", "is_classic"}),
        ((2, 3), {"alike": False}, {"has_buffers"}),
        ((2, 3), {"setups": True}, {"has_buffers"}),
        ((2, 3), {"holds": [PIPED]}, set()),
    ],
)
def test_the_structure_is_recognised(machines, rules, kinds):
    shop = textbook(encode(problem_with(0, 3, machines, **rules)))
    assert {kind for kind in ("has_buffers", "is_classic") if getattr(shop, kind)} == kinds


@pytest.mark.parametrize(
    "rule", ["crew 1 of staff", "wait at most 5 min", "down 1 h..2 h", "available until 9 h"]
)
def test_any_other_rule_is_left_to_the_general_search(rule):
    assert textbook(encode(problem_with(0, 3, (1, 1), rule=rule))) is None


@pytest.mark.parametrize("holds", [(), (BLOCKS,) * 3, (PIPED, FREES, BLOCKS)])
@pytest.mark.parametrize("setups", [False, True])
@pytest.mark.parametrize("rule", ["", "last J0; available from 7 min"])
def test_a_line_gets_the_best_order(compiled, holds, setups, rule):
    problem = problem_with(1, 6, (1, 1, 1, 1), holds, setups=setups, rule=rule)
    best = best_of_all_orders(problem)
    assert makespan_by(search_line, problem, best, recognise=line_shop) == best


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_classic_shop_does_as_well_as_any_order_of_entry(compiled, seed, is_compiled):
    problem = problem_with(seed, 6, (2, 3, 2))
    best = best_of_all_orders(problem, BY_ARRIVAL)
    assert makespan_by(search_classic, problem, best, is_compiled) <= best


@pytest.mark.parametrize("seed", range(3))
def test_lanes_find_the_optimum_with_unlike_machines_and_setups(compiled, seed):
    problem = problem_with(seed, 4, (2, 2), setups=True, alike=False, rule="last J1")
    (best,) = optimum(problem.plant).objective

    def from_the_first_plan(shop, elite, budget, random):
        elite.exchange.offer(first(problem))
        search_by_stage(shop, elite, budget, random)

    assert makespan_by(from_the_first_plan, problem, best) == best
