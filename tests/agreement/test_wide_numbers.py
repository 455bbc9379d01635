"""Long steps and lopsided weights must not make any back end prove something false."""

import logging

import pytest

import hfsdsl
from hfsdsl.plant.schedule import Status
from tests.agreement.test_optimum import assert_agrees, planned
from tests.support.agreement import assert_nothing_failed
from tests.support.plants.known_plants import seeds
from tests.support.plants.wide_plants import wide_plant


@pytest.mark.parametrize("seed", seeds(8))
def test_nothing_false_is_proven_of_wide_numbers(solver, seed, caplog):
    """The widest take seconds to settle; whatever is claimed by then must be true."""
    case = wide_plant(seed)
    with caplog.at_level(logging.WARNING, "hfsdsl"):
        schedule = planned(case, solver=solver, search=False, time_limit=1)
    assert not caplog.records  # of a bound above a checked plan, or of a plan that was denied
    assert_nothing_failed(schedule)
    if case.best is None:
        assert schedule.status in (Status.INFEASIBLE, Status.UNKNOWN), case.text
        return
    assert schedule.status is not Status.INFEASIBLE, case.text
    assert schedule.bound[0] is None or schedule.bound <= case.best.objective, case.text
    if schedule.status is Status.OPTIMAL:
        assert schedule.objective == case.best.objective, case.text


@pytest.mark.parametrize("seed", [16, 17, 21], ids=["barely met", "barely missed", "free"])
def test_lopsided_weights_are_still_settled(solver, seed):
    assert_agrees(wide_plant(seed), solver=solver, search=False)


def test_masses_in_very_fine_steps_are_counted_rightly(solver):
    plant = hfsdsl.loads("""
        products A
        stage mix {
          equipment Small { capacity 999.999999999999 kg; time 1 h }
          equipment Large { capacity 1000.000000000001 kg; time 2 h }
        }
        demand { A 3000.000000000001 kg }
        minimize makespan
    """)
    result = hfsdsl.solve(plant, solver=solver, search=False)
    # Two large batches and a small one; with two small ones, a trace would be lacking.
    assert (result.status, result.objective) == ("optimal", [240])
