"""A small line that uses most rules, and a valid plan for it that was worked out on paper."""

from dataclasses import replace
from fractions import Fraction

import hfsdsl
from hfsdsl.plant.schedule import Batch, Setup, Step

TEXT = """
products A, B
start 2026-03-02 08:00
shift early 08:00-12:00 { break 10:00-10:30 }
shift late 12:00-16:00
operators mixers { Ana; Bo }
operators packers { Cy; Di; Ed }
stage mixing {
  hold until next ends
  crew 1 of mixers
  equipment R1 { capacity 100 kg; time 60 min; setup 30 min; setup crew 1 of mixers }
  equipment R2 { capacity 50 kg; time 60 min for A }
}
stage storage optional {
  equipment S { time 0.2 min/kg }
}
stage packing {
  equipment P { time 50 min - 10 min/operator; crew 1..2 of packers; setup 10 min after A }
}
demand {
  A 150 kg
  B 1 batch
}
"""


def step(stage, unit, start, end, release, crew="", setup=None):
    """In minutes."""
    return Step(stage, unit, 60 * start, 60 * end, 60 * release, tuple(crew.split()), setup)


def setup(start, end, crew=""):
    return Setup(60 * start, 60 * end, tuple(crew.split()))


# The break is at minute 120, and the early shift ends at minute 210.
PLAN = (
    Batch(
        "A/1",
        "A",
        "A",
        Fraction(100),
        (step("mixing", "R1", 0, 60, 90, "Ana"), step("packing", "P", 60, 90, 90, "Cy Di")),
    ),
    Batch(
        "A/2",
        "A",
        "A",
        Fraction(50),
        (
            step("mixing", "R2", 30, 90, 100, "Bo"),
            step("storage", "S", 90, 100, 100),
            step("packing", "P", 120, 160, 160, "Cy", setup(90, 100)),
        ),
    ),
    Batch(
        "B/1",
        "B",
        "B",
        Fraction(100),
        (
            step("mixing", "R1", 120, 180, 220, "Ana", setup(90, 120, "Bo")),
            step("packing", "P", 180, 220, 220, "Di", setup(160, 170)),
        ),
    ),
)


def plant(old="", new=""):
    """With the first `old` in its text replaced."""
    assert old in TEXT
    return hfsdsl.loads(TEXT.replace(old, new, 1))


def with_batch(name, /, plan=PLAN, **changes):
    return tuple(replace(batch, **changes) if batch.name == name else batch for batch in plan)


def with_step(name, unit, /, plan=PLAN, **changes):
    """Times are in minutes."""
    changes |= {
        key: round(60 * changes[key]) for key in changes.keys() & {"start", "end", "release"}
    }
    steps = next(batch.steps for batch in plan if batch.name == name)
    changed = tuple(replace(one, **changes) if one.unit == unit else one for one in steps)
    return with_batch(name, plan, steps=changed)
