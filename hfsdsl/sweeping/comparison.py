"""What plans and bounds prove about two scenarios. A better plan alone may be luck."""

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import combinations

from hfsdsl.sweeping.scenarios import Scenario


class Verdict(Enum):
    """What is proven about one scenario against another."""

    BETTER = auto()
    WORSE = auto()
    EQUAL = auto()
    UNDECIDED = auto()


def compare(one: Scenario, other: Scenario) -> Verdict:
    """The first against the second, both with a plan.

    A level counts only once those before it are proven equal, for so does its bound.
    """
    levels = zip(one.objective, one.bound, other.objective, other.bound, strict=False)
    for value, bound, other_value, other_bound in levels:
        if other_bound is not None and value < other_bound:
            return Verdict.BETTER
        if bound is not None and other_value < bound:
            return Verdict.WORSE
        if not value == bound == other_value == other_bound:
            return Verdict.UNDECIDED
    return Verdict.EQUAL


def with_undecided(scenarios: Sequence[Scenario]) -> list[Scenario]:
    """The scenarios, each with the places of those that it cannot be told apart from."""
    undecided: list[list[int]] = [[] for _ in scenarios]
    planned = [(place, each) for place, each in enumerate(scenarios) if each.objective]
    for (i, one), (j, other) in combinations(planned, 2):
        if compare(one, other) is Verdict.UNDECIDED:
            undecided[i].append(j)
            undecided[j].append(i)
    return [replace(each, undecided=rest) for each, rest in zip(scenarios, undecided, strict=True)]
