"""How long units and people need for a load, when they do not work all of working time."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import merge
from itertools import islice
from math import inf

from hfsdsl.models.preprocessing.timed_networks import Node
from hfsdsl.plant.calendar import NEVER, Hours

FURTHEST = 2**32  # seconds; hours that are not enough by then never are


def time_to_do(resources: Sequence[tuple[Hours, int]], load: Fraction | int) -> float:
    """When resources, each from its own start, have had so many seconds; -inf if they never do."""
    before = [(hours, hours.passed(start)) for hours, start in resources]

    def worked(time: int) -> int:
        return sum(max(hours.passed(time) - earlier, 0) for hours, earlier in before)

    time = bisect_left(range(FURTHEST), load, key=worked)
    return time if load > 0 and time < FURTHEST else -inf


def time_for_steps(units: Sequence[Sequence[Node]], steps: int) -> float:
    """When so many steps have ended, if each can start only in its unit's open hours.

    Each unit is given by the steps that it may make, and makes the shortest over and over.
    """

    def ends(nodes: Sequence[Node]) -> Iterator[int]:
        time, length = min(node.head for node in nodes), min(node.shortest for node in nodes)
        hours = nodes[0].hours
        while (time := hours.opens.first_open(time)) < NEVER:
            if (time := hours.runs.end_of(time, length)) >= NEVER:
                return
            yield time

    return next(islice(merge(*map(ends, units)), steps - 1, None), -inf)
