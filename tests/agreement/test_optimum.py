"""Every back end, with the search on and off, must prove just what brute force finds."""

from pathlib import Path

import pytest

import hfsdsl
from hfsdsl.planning.runtime.backend_runner import TooLarge
from hfsdsl.plant import measure
from hfsdsl.plant.schedule import Status, StoppedBy
from hfsdsl.verify.checker import violations
from tests.support import agreement
from tests.support.plants.known_plants import known, seeds
from tests.support.plants.plant_writer import RULES
from tests.support.reference.brute_force import optimum
from tests.support.solving import in_turn

SEARCH = (True, False)


def planned(case, **options):
    try:
        return agreement.planned(case, **options)
    except TooLarge as refusal:
        pytest.skip(str(refusal))


def assert_agrees(case, **options):
    schedule = planned(case, **options)
    agreement.assert_nothing_failed(schedule)
    assert schedule.stopped_by is StoppedBy.PROOF, case.text
    if case.best is None:
        assert schedule.status is Status.INFEASIBLE, case.text
        return
    assert schedule.status is Status.OPTIMAL, case.text
    assert schedule.objective == schedule.bound == case.best.objective, case.text
    deliveries = measure.deliveries(case.plant, schedule.batches)
    assert sum(delivery.surplus for delivery in deliveries) == case.best.surplus, case.text


def with_rule(seed):
    """Each rule gets its turn to be there for sure."""
    return known(
        seed, feasible=True, most_batches=3 + seed % 5 // 2, always=(RULES[seed % len(RULES)],)
    )


@pytest.mark.parametrize("seed", seeds(len(RULES)))
def test_plants_that_mix_the_rules(seed, solver):
    assert_agrees(with_rule(seed), solver=solver, search=in_turn(SEARCH, seed, solver))


@pytest.mark.parametrize("seed", seeds(6))
def test_plants_with_no_plan(seed, solver):
    assert_agrees(known(seed, feasible=False), solver=solver, search=in_turn(SEARCH, seed, solver))


@pytest.mark.parametrize("seed", seeds(6))
def test_any_number_of_batches(seed, solver):
    case = known(seed, batching="best", always=("fill" if seed % 2 else "masses",))
    assert_agrees(case, solver=solver, search=in_turn(SEARCH, seed, solver))


@pytest.mark.parametrize("seed", seeds(5))
def test_plants_of_the_papers_shape(seed, solver):
    formulation = in_turn(("compact", "paper"), seed, solver)
    case = known(seed, paper=True, feasible=seed % 5 > 0)
    assert_agrees(case, solver=solver, formulation=formulation, search=False)


@pytest.mark.parametrize("seed", seeds(5))
def test_rolling_days_find_a_plan_if_there_is_one_and_claim_no_more(seed, solver):
    case = known(seed, always=("days", "deadline"), never=("require",))
    schedule = planned(case, solver=solver, days="rolling")
    if case.best is None:
        assert schedule.status is Status.INFEASIBLE, case.text
    elif len(schedule.rounds) > 1:
        assert (schedule.status, set(schedule.bound)) == (Status.FEASIBLE, {None}), case.text
        assert schedule.objective >= case.best.objective, case.text
    else:
        assert schedule.objective == case.best.objective, case.text


@pytest.mark.parametrize("seed", seeds(len(RULES)))
def test_the_checker_accepts_the_plans_of_brute_force(seed):
    case = with_rule(seed)
    assert violations(case.plant, case.best.plan) == [], case.text
    assert measure.objective(case.plant, case.best.plan) == case.best.objective, case.text


@pytest.mark.parametrize(
    "name",
    [
        "balance-costs-time",
        "blocking",
        "cools-overnight",
        "detour-is-shorter",
        "down",
        "one-cleaner",
    ],
)
def test_brute_force_meets_answers_that_were_worked_out_on_paper(name):
    [path] = (Path(__file__).parent / "cases").rglob(f"{name}.plant")
    [makespan] = optimum(hfsdsl.load(path)).objective
    assert f"# expect makespan {float(makespan):g}\n" in path.read_text(encoding="utf-8")
