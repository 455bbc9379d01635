from fractions import Fraction

import pytest

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.plant.schedule import Batch, Step

PLANT = """
    products A
    stage mix {
      time 10 min
      equipment Large { capacity 200 kg }
      equipment Small { capacity 100 kg }
    }
    demand { A 200 kg }
"""


def batch(unit, start, minutes=10):
    kg, end = {"Large": 200, "Small": 100}[unit], 60 * (start + minutes)
    return Batch("", "A", "A", Fraction(kg), (Step("mix", unit, 60 * start, end, end),))


@pytest.fixture
def incumbent():
    incumbent = Incumbent(problem_of(hfsdsl.loads(PLANT)), gap=0.25)
    assert incumbent.offer((batch("Large", 30),))
    return incumbent


def test_only_a_better_plan_is_taken(incumbent):
    assert not incumbent.offer((batch("Large", 30),))
    assert incumbent.offer((batch("Large", 20),))
    assert [each.name for each in incumbent.best()] == ["A/1"]


def test_a_plan_that_breaks_a_rule_is_turned_down(incumbent):
    assert not incumbent.offer((batch("Large", 0, minutes=9),))


def test_a_plan_with_more_than_the_fewest_batches_is_turned_down(incumbent):
    assert not incumbent.offer((batch("Small", 0), batch("Small", 10)))


@pytest.mark.parametrize(
    ("bound", "is_close", "is_optimal"), [(29, False, False), (30, True, False), (40, True, True)]
)
def test_the_bound_decides_when_to_stop(incumbent, bound, is_close, is_optimal):
    incumbent.raise_bound(0, Fraction(bound))
    assert (incumbent.is_good_enough, incumbent.is_optimal) == (is_close, is_optimal)


def test_a_plan_overrules_a_bound_and_a_proof_of_infeasibility(incumbent):
    incumbent.raise_bound(0, Fraction(41))
    incumbent.declare_infeasible()
    assert incumbent.bounds[0] is None
    assert not incumbent.is_optimal
    assert not incumbent.is_infeasible
