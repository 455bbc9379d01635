"""Bounds from prices on time and from pipes: never above a plan, and of use where loads are not."""

from fractions import Fraction
from math import ceil, inf
from random import Random
from types import SimpleNamespace

import pytest

import hfsdsl
from hfsdsl.budget import Budget
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.models.route_relaxation import relaxation
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from hfsdsl.planning.prover.prices import Prices
from hfsdsl.search.construction import first_plan
from hfsdsl.search.native import library
from tests.support import agreement
from tests.support.plants.hourly.known import known_hourly
from tests.support.plants.known_plants import seeds
from tests.support.solving import answer_of


def piped_plant(seed):
    """Six batches on three stages, with holds, pipes and setups of all kinds."""
    random, lines = Random(seed), ["products A, B", "start 2026-03-02 08:00"]
    holds = ["hold until next ends", "hold until next starts", "transfer 5 min", ""][
        : random.randint(2, 4)
    ]
    lines += random.choice([[], ["shift day 08:00-11:00"]])
    stages = [
        [f"U{stage}{n}" for n in range(random.randint(1, 1 + bool(stage)))] for stage in range(3)
    ]
    for stage, units in enumerate(stages):
        lines.append(f"stage S{stage}{' optional' * (stage == 1 and random.random() < 0.4)} {{")
        if stage < 2:
            lines += [random.choice(holds), random.choice(["", "", "wait at least 20 min"])]
        for unit in units:
            a, b, change, back = (5 * random.randint(1, 12) for _ in range(4))
            setups = f"setup {change} min; setup {back} min from B to A; repeat setup 20%"
            down = "down 2026-03-02 09:00..2026-03-02 09:45"
            rules = [rule for rule, p in ((setups, 0.6), (down, 0.15)) if random.random() < p]
            times = [f"time {a} min for A", f"time {b} min for B"]
            if unit.endswith("1") and stage == 1:
                times = random.sample(times, random.randint(1, 2))
            lines.append(f"equipment {unit} {{ {'; '.join(times + rules)} }}")
        lines.append("}")
    if random.random() < 0.5:
        lines += [f"connect {unit} -> {random.choice(stages[2])}" for unit in stages[1]]
    count = random.randint(1, 5)
    lines.append(f"demand {{ A {count} batches due 90 min; B {6 - count} batches due 150 min }}")
    goal = random.choice(["makespan"] * 3 + ["tardiness", "sum(end[S2])"])
    return hfsdsl.loads("\n".join([*lines, f"minimize {goal}"]))


def price_floor(text):
    preprocessed = Preprocessed(problem_of(hfsdsl.loads(text)))
    ((_, term),), budget = preprocessed.levels[0].terms, Budget(inf)
    first = first_plan(preprocessed.problem, seed=0, deadline=inf, stop=budget.stop)
    prices = Prices.of(preprocessed, term, first, budget.within(100))
    high = preprocessed.problem.score(first)[0]
    return preprocessed.floors[term], max(prices.floors(Fraction(0), high, budget))


def route_floor(text, solver, bottlenecks=()):
    preprocessed = Preprocessed(problem_of(hfsdsl.loads(text)))
    model, goal = relaxation(preprocessed, preprocessed.levels[0], preprocessed.floors, bottlenecks)
    return goal.at(ceil(answer_of(model, solver).bound - 1e-4))


@pytest.mark.parametrize("seed", seeds(4))
def test_no_floor_passes_the_brute_force(seed, monkeypatch):
    monkeypatch.setenv(library.CHECKED_VARIABLE, "1")
    agreement.check_relaxations(known_hourly(seed, feasible=True))


@pytest.mark.parametrize("seed", seeds(2))
def test_no_floor_passes_a_good_plan_through_pipes(seed):
    plant = piped_plant(seed)
    best = SimpleNamespace(
        plan=plan(plant, Options("cpsat", gap=0.001, threads=1, search=False)).batches
    )
    case = SimpleNamespace(plant=plant, batching="fewest", best=best)
    agreement.check_relaxations(case)


def test_prices_see_that_tanks_are_filled_one_after_another():
    by_loads, by_prices = price_floor("""
        products A
        stage fill { time 10 min; equipment Pump }
        stage age { time 100 min; equipment T1, T2, T3, T4 }
        demand { A 8 batches }
    """)
    assert (by_loads, by_prices) == (210, 240)


@pytest.mark.parametrize(("goal", "optimum"), [("sum(end[cook])", 150), ("tardiness", 70)])
def test_prices_see_that_a_slow_unit_makes_orders_late(goal, optimum):
    by_loads, by_prices = price_floor(f"""
        products A
        stage cook {{ equipment Fast {{ time 10 min }}; equipment Slow {{ time 60 min }} }}
        {"demand { A 1 batch due 16 min }; " * 5}
        minimize {goal}
    """)
    optimum += 6 * (goal == "tardiness")  # the first is early by that much
    assert by_loads < 0.7 * optimum < 0.95 * optimum < by_prices <= optimum


def test_routes_count_downtime(solver):
    text = """
        products A
        start 2026-03-02 00:00
        stage cook {
          equipment Fast { time 1 h; down 2026-03-02 01:00..2026-03-02 03:00 }
          equipment Slow { time 3 h }
        }
        demand { A 6 batches }
    """
    assert route_floor(text, solver) == 360


def test_routes_see_that_a_reactor_waits_when_it_feeds_one_tank_twice(solver):
    text = """
        products A, B
        stage mix {
          hold until next starts; time 30 min; setup 100 min; repeat setup 0%; equipment Reactor
        }
        stage store {
          equipment One { time 60 min for A }; equipment Two { time 60 min for B }
        }
        demand { A 5 batches; B 5 batches }
    """
    assert (route_floor(text, solver), route_floor(text, solver, ["Reactor"])) == (460, 700)
