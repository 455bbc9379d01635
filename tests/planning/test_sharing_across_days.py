"""Unless the days are to be planned together, each may have batches of its own."""

import pytest

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.infeasibility.prechecks.sharing import has_too_few_to_share

LINE = """
    products Base, Cups, Lids
    start 2026-03-02
    share batches
    recipe Cups {{ Base 100% }}
    stage mix {{ skip Cups, Lids; {}; equipment M {{ capacity 100 kg; time 2 h }} }}
    stage fill {{ skip Base; equipment F {{ capacity 100 kg; time 1 h }} }}
"""
TWO_DAYS = """
    demand 2026-03-02 {{ Cups 50 kg {0} 12:00; {1} }}
    demand 2026-03-03 {{ Cups 50 kg {0} 12:00 }}
"""


@pytest.mark.parametrize("date", ["due", "deadline"])
def test_a_held_tank_does_not_make_monday_wait_for_tuesday(date, solver):
    plant = hfsdsl.loads(LINE.format("hold until drawn") + TWO_DAYS.format(date, ""))
    result = hfsdsl.solve(plant, solver)
    assert [batch.steps[0].start for batch in result.batches if batch.serves] == [120, 1440]
    assert [note.code for note in result.notes] == ["shared-by-day"]


def test_days_in_turn_are_not_refuted_by_batches_that_they_would_not_share():
    plant = hfsdsl.loads(LINE.format("") + TWO_DAYS.format("deadline", "Lids 14 batches"))
    assert hfsdsl.solve(plant, gap=1).status == "feasible"


@pytest.mark.parametrize(
    ("second", "is_too_few"),
    [
        ("50 kg from 05:00", True),
        ('50 kg after "X"', True),
        ("50 kg from 04:00", False),
        ('60 kg after "X"', False),
    ],
)
def test_orders_that_follow_each_other_need_batches_of_their_own(second, is_too_few):
    demand = f'demand {{ Cups 150 kg as "X" deadline 05:00; Cups {second} }}'
    assert has_too_few_to_share(problem_of(hfsdsl.loads(LINE.format("") + demand))) == is_too_few
