"""Why an order is late."""

import pytest

from hfsdsl.language import parse_plant
from hfsdsl.reports.analysis.lateness import explained
from tests.support.samples import batch, schedule_of, step

LINE = """products A
shift day Mon-Fri 08:00-16:00
start 2026-03-02 08:00
stage s { equipment U { time 2 h } }
stage t { unattended; equipment V { time 1 h } }
demand 2026-03-02 { A 1 batch as first }
demand 2026-03-03 { A 1 batch as second due 10:30 }
"""


@pytest.mark.parametrize(
    ("pause", "second", "why"),
    [
        ("", (1560, 1620), "3 h of its own work"),
        ("10:00..14:00", (1800, 1860), "waits 4 h (V is paused); 3 h of its own work"),
        ("10:30..14:30", (1560, 1860), "4 h paused on V; 3 h of its own work"),
    ],
)
def test_the_day_before_plays_no_part_and_a_pause_is_named(pause, second, why):
    window = pause and "pause V 2026-03-03 {}..2026-03-03 {}".format(*pause.split(".."))
    plant = parse_plant(LINE + window)
    batches = [
        batch(plant, 0, 1, None, step("U", 0, 120), step("V", 120, 180)),
        batch(plant, 1, 1, None, step("U", 1440, 1560), step("V", *second)),
    ]
    ((_, said),) = explained(plant, schedule_of(plant, batches))
    start = "second/1 starts only at Tue 3 Mar 08:00 (order second may not start earlier)"
    assert said == f"{start}, then {why}"
