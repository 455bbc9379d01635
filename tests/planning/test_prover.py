"""hfsdsl's own branch and bound, held to enumeration, to CP-SAT and to the brute force."""

from dataclasses import replace
from itertools import product
from math import inf
from random import Random

import pytest

import hfsdsl
from hfsdsl.algebra.linear import total
from hfsdsl.algebra.model import Cumulative, Interval, Model, NoOverlap, Origin, Task
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import find_any
from hfsdsl.planning.prover import encoding, prover
from hfsdsl.plant.schedule import Status
from hfsdsl.search.native import library
from hfsdsl.solvers.interface import Limits, Stop
from tests.support import agreement
from tests.support.plants.hourly.known import known_hourly
from tests.support.plants.known_plants import Known, seeds
from tests.support.reference.hourly.search import hourly_optimum
from tests.support.solving import optimal_values

WHY = Origin("test")


def proven(model):
    """The optimum or None, after a check that no bound on the way has passed it."""
    bounds = []
    answer = prover.Prover().solve(model, Limits(60, on_bound=bounds.append))
    assert answer.stop is Stop.FINISHED
    if answer.values is None:
        return None
    assert max(bounds, default=-inf) <= answer.bound == model.objective.value(answer.values)
    return answer.bound


def random_rows(seed):
    """A model of guarded rows, and its optimum by enumeration."""
    random, model = Random(seed), Model("rows")
    ranges = [range(2)] * 4 + [range(-2, 2), range(3, 8)]
    variables = [model.integer("x", each[0], each[-1]) for each in ranges]
    a, b, c, d = variables[:4]
    points = [point for point in product(*ranges) if point[2] + point[3] <= 1]
    model.add(c + d <= 1, WHY)
    model.objective = total(random.randint(-9, 9) * x for x in variables) + 5
    for _ in range(7):
        terms = random.sample(range(6), random.randint(1, 5))
        weights = model.objective.terms if random.random() < 0.2 else {}
        body = total(weights.get(n, random.randint(-4, 4)) * variables[n] for n in terms)
        when = random.sample([a, 1 - a, b, 1 - c, c + d], random.randint(0, 2))
        limit = body.value([random.choice(each) for each in ranges]) + random.randint(0, 3)
        least = limit if random.random() < 0.15 else -inf
        model.add(body <= limit if least < limit else body.equals(limit), WHY, when=when)
        is_off = [not all(condition.value(point) for condition in when) for point in points]
        met = zip(points, is_off, strict=True)
        points = [point for point, off in met if off or least <= body.value(point) <= limit]
    return model, min(map(model.objective.value, points), default=None)


def random_project(seed, tasks=8):
    """Tasks on two machines that go faster with more of a shared crew."""
    random, model = Random(seed), Model("project")
    last, intervals, crews = model.integer("last", 0, 300), [], []
    machines = [[], []]
    for _ in range(tasks):
        start, crew = model.integer("start", random.randint(0, 9), 300), model.integer("crew", 1, 3)
        interval = Interval("task", start, start + random.randint(10, 30) - 3 * crew)
        model.add(last >= interval.end, WHY)
        if intervals and random.random() < 0.3:
            model.add(start >= random.choice(intervals).end, WHY)
        if random.random() < 0.6:
            choice = model.binary("machine")
            machines[0].append(Task(interval, choice))
            machines[1].append(Task(interval, 1 - choice))
        intervals.append(interval)
        crews.append(crew)
    model.constraints += [NoOverlap(tuple(each), WHY) for each in machines]
    model.constraints.append(Cumulative(tuple(intervals), tuple(crews), random.randint(3, 5), WHY))
    model.objective = 2 * last + intervals[0].start
    return model


def random_lags(seed, span=10**6):
    """A choice of short lags between times with a long range. Many choices close a cycle."""
    random, model = Random(seed), Model("lags")
    times = [model.integer("time", 0, span) for _ in range(4)]
    slack, choices = model.integer("slack", 0, 3), [model.binary("lag") for _ in range(10)]
    for choice in choices:
        (earlier, later), weight = random.sample(times, 2), random.choice((1, 1, 3))
        lag = random.randint(-2, 4) + random.choice((-4, 0, 0, 4)) * slack
        model.add(weight * (later - earlier) >= lag, WHY, when=[choice])
    model.objective = total(-random.randint(1, 9) * choice for choice in choices)
    return model


@pytest.mark.parametrize("seed", seeds(6))
def test_cycles_of_lags_are_refuted_without_creeping_through_their_range(seed, monkeypatch):
    monkeypatch.setenv(library.CHECKED_VARIABLE, "1")
    short = random_lags(seed, span=100)  # as long as any chain of lags
    assert proven(random_lags(seed)) == short.objective.value(optimal_values(short, "cpsat"))


def test_rows_agree_with_enumeration():
    optima = [(proven(model), best) for model, best in map(random_rows, seeds(30))]
    assert all(found == best for found, best in optima)
    assert {best is None for _, best in optima} == {True, False}


@pytest.mark.parametrize("seed", seeds(4))
def test_projects_agree_with_cpsat_even_with_little_room(seed, monkeypatch):
    monkeypatch.setenv(library.CHECKED_VARIABLE, "1")
    monkeypatch.setattr(encoding, "MOST_CLAUSE_SLOTS", 2000)
    monkeypatch.setattr(prover, "FIRST_EVENTS", 1)
    model = random_project(seed, tasks=6)
    assert proven(model) == model.objective.value(optimal_values(model, "cpsat"))


@pytest.mark.parametrize("seed", seeds(8))
def test_plants_agree_with_the_brute_force(seed):
    agreement.check_prover(known_hourly(seed))


def test_a_day_of_the_cosmetics_line_cannot_end_by_a_deadline_that_its_loads_allow():
    day = hfsdsl.load("plants/cosmetics/day1.plant")
    (limit,) = (order.deadline for order in hfsdsl.loads(ONE_DEADLINE).orders)
    day = replace(day, orders=tuple(replace(order, deadline=limit) for order in day.orders))
    assert find_any(day, Options(time_limit=60, threads=2)).status is Status.INFEASIBLE


def test_the_bound_allows_for_a_batch_that_only_displaces_stock():
    plant = hfsdsl.loads("""
        products A, Base
        start 2026-03-02 08:00
        recipe A { Base 3 kg }
        stock { Base 2 kg in Slow; Base at most 4 kg }
        stage brew {
          skip A; hold until drawn
          equipment Slow { time 3 h; capacity 4 kg }; equipment Fast { time 1 h; capacity 6 kg }
        }
        stage mix { skip Base; equipment Mixer { time 2 h; capacity 4 kg } }
        demand { A 3 kg }
    """)
    agreement.check_prover(Known("", plant, hourly_optimum(plant, 20_000, "best"), "best"))


ONE_DEADLINE = """
    products A
    stage only { time 1 min; equipment U }
    demand { A 1 batch deadline 520 min }
"""
