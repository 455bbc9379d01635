from math import inf
from threading import Event

import pytest

import hfsdsl
from benchmarks import cosmetics
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.search import construction
from hfsdsl.search.construction import first_plan
from hfsdsl.verify.checker import violations
from tests.support.program import ROOT
from tests.support.searching import StrictExchange, first, replanning

PLANTS = ROOT / "plants"
TWO_ORDERS = """
products A, B
stage s {{ equipment U {{ time 1 h; setup 2 h from A to B }} }}
demand {{ A 1 batch deadline {a}; B 1 batch deadline {b} }}
"""


@pytest.mark.parametrize("name", ["cosmetics/month", "flow_shop", "ice_cream", "pharma"])
def test_each_example_has_a_first_plan(name):
    plant = hfsdsl.load(PLANTS / f"{name}.plant")
    assert violations(plant, first(problem_of(plant))) == []


def test_a_deadline_that_the_order_of_dates_misses_is_repaired():
    plan = first(problem_of(hfsdsl.loads(TWO_ORDERS.format(a="2 h", b="3 h"))))
    assert [batch.product for batch in plan] == ["B", "A"]


def test_it_gives_up_without_a_deadline_where_there_is_no_plan():
    assert first(problem_of(hfsdsl.loads(TWO_ORDERS.format(a="1 h", b="1 h")))) is None


def test_balance_that_naming_cannot_mend_is_kept_step_by_step():
    plant = hfsdsl.load(ROOT / "tests/agreement/cases/people/balance-costs-time.plant")
    assert violations(plant, first(problem_of(plant))) == []


def test_a_replan_keeps_what_has_begun():
    plant = hfsdsl.load(PLANTS / "pharma.plant")
    problem = replanning(plant, first(problem_of(plant)), now=20 * 3600)
    assert problem.under_way
    assert violations(plant, problem.done + first(problem), now=problem.now) == []


def test_nothing_is_tried_once_stopped():
    stop = Event()
    stop.set()
    problem = problem_of(hfsdsl.load(PLANTS / "flow_shop.plant"))
    assert first_plan(problem, seed=0, deadline=inf, stop=stop) is None


def test_the_first_plan_of_a_large_plant_is_near_the_best(checked):
    plant = hfsdsl.loads(cosmetics.with_demand(cosmetics.orders("month") * 2) + "minimize makespan")
    exchange = StrictExchange(problem_of(plant))
    assert exchange.offer(first(exchange.problem))
    assert exchange.score[0] < 1.15 * 2 * cosmetics.BEST_KNOWN["month"]


def test_a_third_product_leads_round_a_forbidden_setup_without_any_repair(monkeypatch):
    monkeypatch.setattr(construction, "REPAIR_SLICES", 0)
    plant = hfsdsl.loads("""products Black, White, Grey
        stage s { equipment U { time 1 h; setup never from Black to White } }
        demand { Black 2 batches deadline 2 h; White 2 batches deadline 5 h; Grey 1 batch }
    """)
    plan = sorted(first(problem_of(plant)), key=lambda batch: batch.steps[0].start)
    assert [batch.product for batch in plan] == ["Black", "Black", "Grey", "White", "White"]
