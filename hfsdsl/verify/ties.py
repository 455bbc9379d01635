"""The order of batches on a unit, where their times do not show it.

Steps of no length can share one instant. Any order of them that explains the setups will do.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby

from hfsdsl.plant.ir import Unit
from hfsdsl.verify.review import Stay

# Finding such an order is finding a Hamiltonian path, so the effort for one tie is capped.
MOST_TRIES = 20_000


def in_turn(unit: Unit, stays: list[Stay]) -> list[Stay]:
    """Takes stays that are sorted by start and release, and settles the ties."""
    if not unit.setups.longest or all(stay.step.start < stay.release for stay in stays):
        return stays
    ties = [list(tie) for _, tie in groupby(stays, lambda stay: (stay.step.start, stay.release))]
    ordered: list[Stay] = []
    for tie, later in zip(ties, [*ties[1:], []], strict=True):
        tie.sort(key=lambda stay: stay.setup is None)
        if len(tie) > 1:
            held = ordered[-1].batch.product if ordered else unit.last
            heirs = [stay for stay in later if stay.setup] or later
            fitting = (
                order
                for order in _orders(unit, held, tie)
                if not heirs or any(_follows(unit, order[-1].batch.product, s) for s in heirs)
            )
            tie = next(fitting, tie)
        ordered += tie
    return ordered


def _follows(unit: Unit, held: str | None, stay: Stay) -> bool:
    length = stay.setup.end - stay.setup.start if stay.setup else 0
    return length == unit.setups.between(held, stay.batch.product)


def _orders(unit: Unit, held: str | None, tie: list[Stay]) -> Iterator[list[Stay]]:
    """Depth first, and trying only one of the stays that have the same product."""
    path = [tie[0]] if tie[0].setup else []
    waiting = defaultdict(list)
    for stay in tie[len(path) :]:
        waiting[stay.batch.product].append(stay)
    untried = [list(waiting)]
    for _ in range(MOST_TRIES + len(tie) * len(waiting)):
        if untried[-1]:
            alike = waiting[untried[-1].pop()]
            if alike and _follows(unit, path[-1].batch.product if path else held, alike[-1]):
                path.append(alike.pop())
                untried.append(list(waiting))
                if len(path) == len(tie):
                    yield list(path)
        elif len(untried) > 1:
            untried.pop()
            waiting[path[-1].batch.product].append(path[-1])
            path.pop()
        else:
            return
