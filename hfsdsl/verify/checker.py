"""Every rule of the language, checked on a finished plan in n log n time."""

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Plan
from hfsdsl.verify.review import Review, Violation
from hfsdsl.verify.rules import (
    batches,
    crews,
    equipment,
    orders,
    people,
    pins,
    stock,
    timing,
    units,
)

__all__ = ["Violation", "violations"]

SUBJECTS = (batches, timing, units, equipment, crews, people, stock, orders, pins)
RULES = tuple(rule for subject in SUBJECTS for rule in subject.RULES)


def violations(plant: Plant, plan: Plan, *, now: int | None = None) -> list[Violation]:
    """The rules that a plan breaks.

    Work that began before `now` is taken as given, but all that lies after must fit with it.
    """
    review = Review(plant, plan, now)
    return [violation for rule in RULES for violation in rule(review)]
