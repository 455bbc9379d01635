"""The fast paths for lines: against trying everything on small shops, and on large ones."""

from random import Random
from time import monotonic

import pytest

from hfsdsl.budget import Budget
from hfsdsl.search.annealing.elite import Elite
from hfsdsl.search.encoding.encoder import encode
from hfsdsl.search.flow_shop.fast_paths import search_fast_paths
from hfsdsl.search.flow_shop.line_shop import line_shop
from hfsdsl.search.flow_shop.line_sums import beam_search, search_sums
from hfsdsl.search.flow_shop.no_wait import search_no_wait
from hfsdsl.search.flow_shop.passing import search_passing
from hfsdsl.search.flow_shop.permutation import search_line
from tests.support.plants.lines import BLOCKS, EARLINESS, FLOW_TIME, NO_WAIT, Shop
from tests.support.reference.brute_force import optimum
from tests.support.searching import PATIENCE_SECONDS, StrictExchange, first


def elite_for(problem, goal, compiled=True):
    exchange = StrictExchange(problem, [goal])
    budget = Budget(monotonic() + PATIENCE_SECONDS, exchange.stop)
    return Elite(problem, exchange, "0", budget, compiled=compiled)


@pytest.mark.parametrize("is_compiled", [False, True])
@pytest.mark.parametrize(
    ("method", "shape"),
    [
        (search_no_wait, (6, 4, 1, "makespan", NO_WAIT)),
        (search_line, (5, 3, 2)),
        (search_line, (5, 2, 3, "makespan", BLOCKS)),
        (search_sums, (6, 3, 1, FLOW_TIME)),
        (search_sums, (6, 3, 1, FLOW_TIME, NO_WAIT)),
        (search_sums, (5, 2, 2, FLOW_TIME, BLOCKS, ["deadline"])),
        (search_sums, (6, 3, 1, "tardiness", "", ["due"])),
        (search_sums, (5, 2, 2, "tardiness", "", ["due", "from"])),
        (search_sums, (5, 1, 3, EARLINESS, "", ["deadline"])),
        (search_sums, (6, 1, 1, EARLINESS, "", ["deadline", "from"])),
    ],
)
def test_a_small_shop_gets_the_best_of_all_orders(compiled, is_compiled, method, shape):
    shop = Shop(*shape)
    best = shop.optimum()
    elite = elite_for(shop.problem(), best, is_compiled)
    method(line_shop(elite.annealer().encoded), elite, elite.budget, Random(0))
    assert elite.exchange.score[0] == best


@pytest.mark.parametrize("is_compiled", [False, True])
def test_passing_finds_a_plan_that_no_common_order_gives(compiled, is_compiled):
    shop = Shop(2, 4, 1, "tardiness", "", ["due"])
    shop.times = dict(zip(shop.times, [[4, 1], [1, 4], [1, 4], [4, 1]], strict=True))
    shop.setups = {unit: {(0, 1): 1} if unit == (0, 1) else {} for unit in shop.times}
    shop.dates = [{"due": 11}, {"due": 11}]
    (best,) = optimum(shop.problem().plant).objective
    elite = elite_for(shop.problem(), best, is_compiled)
    search_passing(line_shop(elite.annealer().encoded), elite, elite.budget, Random(0), [0, 1, 2])
    assert elite.exchange.score[0] == best < shop.optimum()


def test_a_deadline_is_kept_however_little_it_would_be_missed_by(compiled):
    shop = Shop(3, 1, 1, FLOW_TIME, "", ["deadline"])
    shop.times, shop.setups = {(0, 0): [300, 1, 1]}, {(0, 0): {}}
    shop.dates = [{"deadline": 301}, {}, {}]
    elite = elite_for(shop.problem(), shop.optimum())
    search_sums(line_shop(elite.annealer().encoded), elite, elite.budget, Random(0))
    assert elite.exchange.score[0] == 1 + 301 + 302


def test_a_beam_that_drops_nothing_finds_the_least_flow_time(compiled):
    shop = Shop(5, 3, 1, FLOW_TIME)
    elite = elite_for(shop.problem(), 0)
    plan = beam_search(line_shop(elite.annealer().encoded), elite, elite.budget, 120)
    assert shop.value([plan[:-1]]) == shop.optimum()


@pytest.mark.parametrize(
    "shape",
    [
        (60, 15, 1, "makespan", NO_WAIT),
        (100, 3, 3),
        (100, 4, 1, FLOW_TIME),
        (100, 4, 2, "tardiness", BLOCKS, ["due", "from"]),
        (100, 1, 3, EARLINESS, "", ["deadline"]),
    ],
)
def test_a_large_shop_gets_a_valid_plan_that_is_better_than_the_first(compiled, shape):
    problem = Shop(*shape).problem()
    plan = first(problem)
    value = problem.score(plan)[0] if plan else 10**9
    elite = elite_for(problem, value - abs(value) / 20)
    assert search_fast_paths(elite, elite.budget, Random(0))
    assert elite.exchange.score[0] <= elite.exchange.goal[0]


@pytest.mark.parametrize(
    ("shape", "more"),
    [
        ((4, 2, 1, FLOW_TIME, "crew 1 of staff"), ""),
        ((4, 2, 1, FLOW_TIME, "down 1 h..2 h"), ""),
        ((4, 2, 1, FLOW_TIME, "available until 9 h"), ""),
        ((4, 2, 1, FLOW_TIME, "wait at most 5 min"), ""),
        ((4, 2, 1, FLOW_TIME, "wait at least 5 min"), ""),
        ((4, 2, 1, FLOW_TIME), "require makespan <= 9 h"),
        ((4, 2, 2, FLOW_TIME), "connect M0_0 -> M1_1"),
        ((4, 2, 1, "sum(end)"), ""),
        ((4, 2, 1, f"{FLOW_TIME} + setups"), ""),
        ((4, 2, 1, f"{FLOW_TIME} + tardiness", "", ["due"]), ""),
        ((4, 2, 1, f"-{FLOW_TIME}", "", ["deadline"]), ""),
        ((4, 2, 1, "makespan", "", ["deadline"]), ""),
        ((4, 2, 1, "makespan", "", ["from"]), ""),
        ((4, 2, 2, "makespan", NO_WAIT), ""),
    ],
)
def test_what_the_methods_do_not_know_is_left_to_the_general_search(shape, more):
    assert line_shop(encode(Shop(*shape).problem(more))) is None
