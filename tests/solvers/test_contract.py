"""What every back end promises."""

import random
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from textwrap import dedent

import pytest

from hfsdsl.algebra.linear import ZERO, total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.solvers.interface import Stop
from hfsdsl.solvers.registry import backend
from tests.support.solving import answer_of

RULE = Origin("rule")


def knapsack():
    """Its optimum is 100 - 23, with the second and third items."""
    model = Model("knapsack")
    taken = [model.binary(f"item {n}") for n in range(4)]
    model.add(total(w * x for w, x in zip((6, 5, 5, 2), taken, strict=True)) <= 10, RULE)
    model.objective = 100 - total(v * x for v, x in zip((15, 12, 11, 3), taken, strict=True))
    return model


def market_split(*, slack):
    """Far too hard to finish. Returns the model and a solution in which every row is met."""
    chance = random.Random(1)
    model = Model("market split")
    chosen = [model.binary(f"x{n}") for n in range(70)]
    planted = {index: chance.randrange(2) for index in range(len(chosen))}
    model.objective = total(chance.randrange(1, 9) * x for x in chosen) - 1000
    for _ in range(7):
        share = total(chance.randrange(1, 100) * x for x in chosen)
        over, under = (model.integer(name, 0, slack) for name in ("over", "under"))
        model.add((share - over + under).equals(share.value(planted)), RULE)
        model.objective += 100 * (over + under)
    return model, planted | dict.fromkeys(range(len(chosen), len(model.variables)), 0)


def test_the_optimum_comes_with_a_bound_that_includes_the_constant(solver):
    answer = answer_of(knapsack(), solver)
    assert answer.stop is Stop.FINISHED
    assert list(answer.values) == pytest.approx([0, 1, 1, 0])
    assert answer.bound == pytest.approx(77)


def test_no_relative_gap_is_allowed_on_a_large_objective(solver):
    chance = random.Random(2)
    items = [(weight, weight + 10) for weight in chance.sample(range(100, 999), 20)]
    room = sum(weight for weight, _ in items) // 2
    best = [0] * (room + 1)
    for weight, worth in items:
        best[weight:] = map(max, best[weight:], [rest + worth for rest in best])

    model = Model("large")
    taken = [model.binary("item") for _ in items]
    model.add(total(weight * x for (weight, _), x in zip(items, taken, strict=True)) <= room, RULE)
    worth = total(worth * x for (_, worth), x in zip(items, taken, strict=True))
    model.objective = 100_000 * model.integer("time", 100_000, 200_000) - worth
    answer = answer_of(model, solver)
    assert model.objective.value([round(value) for value in answer.values]) == 10**10 - best[room]
    assert answer.bound == pytest.approx(10**10 - best[room], abs=0.5)


def test_an_infeasible_model_finishes_without_values(solver):
    model = Model("odd")
    model.add((2 * model.integer("x", 0, 9) + 4 * model.integer("y", 0, 9)).equals(7), RULE)
    answer = answer_of(model, solver)
    assert (answer.stop, answer.values) == (Stop.FINISHED, None)


def test_a_model_without_variables_is_still_judged(solver):
    model = Model("constant", objective=ZERO + 5)
    answer = answer_of(model, solver)
    assert (answer.stop, list(answer.values), answer.bound) == (Stop.FINISHED, [], 5)
    model.add(ZERO >= 1, RULE)
    answer = answer_of(model, solver)
    assert (answer.stop, answer.values) == (Stop.FINISHED, None)


def test_a_model_of_real_variables_has_a_bound_too(solver):
    model = Model("real")
    x, y = (model.integer(name, -9, 9, integral=False) for name in "xy")
    model.add(y >= x + 4, RULE)
    model.objective = y + 1
    answer = answer_of(model, solver)
    assert list(answer.values) == pytest.approx([-9, -5])
    assert answer.bound == pytest.approx(-4)


def test_a_time_limit_is_no_proof_and_its_bounds_are_true(solver):
    model, planted = market_split(slack=9999)
    solutions, bounds = [], []
    answer = answer_of(model, solver, 0.5, on_solution=solutions.append, on_bound=bounds.append)
    assert answer.stop is Stop.TIME_LIMIT
    assert all(bound <= model.objective.value(planted) for bound in bounds)
    assert bounds == sorted(bounds)
    assert answer.bound == max(bounds, default=None)
    objectives = [round(model.objective.value(values)) for values in solutions]
    assert objectives == sorted(objectives, reverse=True)


@pytest.mark.parametrize("stop", [Stop.TIME_LIMIT, Stop.INTERRUPTED])
def test_a_run_cut_short_at_the_root_does_not_pass_off_its_solution_as_a_bound(solver, stop):
    model, planted = market_split(slack=9999)
    model.start = dict.fromkeys(planted, 0)
    for row in model.constraints:  # nothing is chosen, and the slack makes up for it
        model.start[max(row.comparison.terms)] = row.comparison.low
    interrupt, bounds = threading.Event(), []

    def hold_up(bound):
        bounds.append(bound)
        if len(bounds) == 1:
            if stop is Stop.INTERRUPTED:
                interrupt.set()
            time.sleep(0.1 if interrupt.is_set() else max(deadline - time.monotonic(), 0) + 0.05)

    backend(solver)  # loaded before the clock starts
    seconds = 0.5 if stop is Stop.TIME_LIMIT else 60
    deadline = time.monotonic() + seconds
    answer = answer_of(model, solver, seconds, interrupt=interrupt, on_bound=hold_up)
    assert answer.stop is stop
    assert all(x is None or x <= model.objective.value(planted) for x in (*bounds, answer.bound))


def test_an_interrupt_at_any_moment_is_no_error(solver, capfd):
    model, _ = market_split(slack=9999)
    for microseconds in range(0, 30_000, 1500):
        interrupt = threading.Event()
        threading.Timer(microseconds / 1e6, interrupt.set).start()
        assert answer_of(model, solver, interrupt=interrupt).stop is Stop.INTERRUPTED
    assert capfd.readouterr() == ("", "")


def test_no_time_at_all_is_not_infeasibility(solver):
    answer = answer_of(knapsack(), solver, 0)
    assert (answer.stop, answer.values, answer.bound) == (Stop.TIME_LIMIT, None, None)


def test_an_interrupt_keeps_what_was_found(solver):
    model, _ = market_split(slack=9999)
    interrupt, heard = threading.Event(), set()

    def hear(kind):
        heard.add(kind)
        if len(heard) == 2:
            interrupt.set()

    listeners = {"on_solution": lambda _: hear("solution"), "on_bound": lambda _: hear("bound")}
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(
            answer_of, model, solver, interrupt=interrupt, threads=2, seed=-7, **listeners
        ).result()
    assert answer.stop is Stop.INTERRUPTED
    assert len(answer.values) == len(model.variables)
    assert answer.bound <= model.objective.value(answer.values)


def test_an_interrupt_before_the_start_is_obeyed(solver):
    interrupt = threading.Event()
    interrupt.set()
    assert answer_of(knapsack(), solver, interrupt=interrupt).stop is Stop.INTERRUPTED


@pytest.mark.parametrize("known", [70, 62], ids=["whole", "partial"])
def test_a_start_leads_to_a_solution_that_no_solver_finds_alone(solver, known):
    model, planted = market_split(slack=0)
    model.start = {index: planted[index] for index in range(known)}
    interrupt = threading.Event()
    answer = answer_of(model, solver, interrupt=interrupt, on_solution=lambda _: interrupt.set())
    assert interrupt.is_set()
    assert model.objective.value(answer.values) <= model.objective.value(planted) + 1e-6


@pytest.mark.parametrize("start", [{0: 1, 1: 1, 2: 1, 3: 1}, {0: 1, 1: 1}, {0: 1}, {0: 7}])
def test_a_wrong_start_does_no_harm(solver, start):
    model = knapsack()
    model.start = start
    assert answer_of(model, solver).bound == pytest.approx(77)


def test_a_poor_partial_start_gives_no_false_bound(solver):
    model, planted = market_split(slack=9999)
    model.objective += 10**6 * model.binary("waste")
    model.start = {len(planted): 1}
    bounds = []
    answer_of(model, solver, 0.5, on_bound=bounds.append)
    assert max(bounds, default=0) < 10**5


def test_an_error_in_a_listener_reaches_the_caller(solver):
    model, _ = market_split(slack=9999)
    with pytest.raises(ZeroDivisionError):
        answer_of(model, solver, on_solution=lambda _: 1 / 0)


@pytest.mark.skipif(not hasattr(signal, "SIGKILL"), reason="needs POSIX signals")
def test_it_prints_nothing_and_leaves_ctrl_c_to_python(solver):
    script = f"""
        import os, signal, threading
        from tests.solvers.test_contract import answer_of, market_split
        interrupt = threading.Event()
        signal.signal(signal.SIGINT, lambda *_: interrupt.set())
        press = lambda _: os.kill(os.getpid(), signal.SIGINT) if not interrupt.is_set() else None
        model, _ = market_split(slack=9999)
        answer_of(model, {solver!r}, interrupt=interrupt, on_solution=press)
        assert interrupt.is_set()
    """
    root = __file__.rpartition("tests")[0]
    run = subprocess.run([sys.executable, "-c", dedent(script)], cwd=root, capture_output=True)
    assert (run.returncode, run.stdout, run.stderr) == (0, b"", b"")
