"""One batch that leaves its tank on Tuesday at 08:00, and limits on either side of that."""

import pytest

import hfsdsl
from hfsdsl.plant.schedule import Batch, Step
from hfsdsl.verify.checker import violations

NIGHT = 8 * 3600  # in working time, from Monday 16:00 to Tuesday 08:00
STEPS = (
    Step("making", "Tank", 0, NIGHT, NIGHT),
    Step("shipping", "Dock", NIGHT, NIGHT, NIGHT, ("Ana",)),
)
HOLD = "hold until next starts"


def broken(now=None, *, making="", tank="", dock="", ana="", order="", shifts=""):
    plant = hfsdsl.loads(f"""
        products A
        start 2026-03-02
        shift monday Mon 08:00-16:00
        shift tuesday Tue 08:00-16:00 {{ {shifts} }}
        operators staff {{ Ana {ana} }}
        stage making {{ {making}\nequipment Tank {{ time 8 h; {tank} }} }}
        stage shipping {{ equipment Dock {{ time 0 min; crew 1 of staff; {dock} }} }}
        demand {{ A 1 batch {order} }}
    """)
    return violations(plant, (Batch("A/1", "A", "A", None, STEPS),), now=now)


@pytest.mark.parametrize(
    ("clauses", "rules"),
    [
        ({"order": "deadline 2026-03-02 16:00"}, ["deadline"]),
        ({"order": "deadline 2026-03-03 07:59"}, ["deadline"]),
        ({"order": "deadline 2026-03-03 08:00"}, []),
        ({"order": "deadline 480 min"}, []),
        ({"dock": "available until 2026-03-02"}, ["available-until"]),
        ({"dock": "down 2026-03-02 20:00..22:00"}, []),
        ({"dock": "down 2026-03-03 07:00..09:00"}, ["down"]),
        ({"dock": "down 2026-03-03 08:00..09:00; down 2026-03-03 07:00..08:30"}, ["down"]),
        ({"dock": "down 2026-03-03 08:00..09:00"}, []),
        ({"ana": "until 2026-03-02 17:00"}, ["operator-until"]),
        ({"shifts": "operators staff 0"}, ["shift-staff"]),
        ({"tank": "available until 2026-03-02 16:00; down 2026-03-02 20:00..22:00"}, []),
        ({"making": HOLD, "tank": "available until 2026-03-02 16:00"}, ["available-until"]),
        ({"making": HOLD, "tank": "available until 2026-03-03 08:00"}, []),
        ({"making": HOLD, "tank": "down 2026-03-02 20:00..22:00"}, ["down"]),
        ({"making": "hold until next ends", "tank": "down 2026-03-02 20:00..22:00"}, ["down"]),
    ],
    ids=str,
)
def test_limits_are_judged_on_the_clock(clauses, rules):
    assert [violation.rule for violation in broken(**clauses)] == rules


def test_a_batch_held_through_the_pause_of_a_replan_is_not_over():
    (violation,) = broken(NIGHT, making=HOLD, tank="available until 2026-03-02 17:00")
    assert violation.message == (
        "A/1 on Tank keeps the unit until 2026-03-03 08:00, "
        "but Tank is available only until 2026-03-02 17:00"
    )
