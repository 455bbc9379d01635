"""The order of batches on a unit, where their times do not show it.

Steps of no length can share one instant. Any order of them that explains the setups will do.
Timetabling uses this too. That is safe, since the checker tests each setup along the order found.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Protocol, TypeVar

from hfsdsl.plant.ir import Setups
from hfsdsl.plant.schedule import Step

# Finding such an order is finding a Hamiltonian path, so the effort for one tie is capped.
MOST_TRIES = 20_000


class Visit(Protocol):
    """A batch's time in one unit."""

    @property
    def product(self) -> str: ...
    @property
    def step(self) -> Step: ...
    @property
    def release(self) -> int: ...


V = TypeVar("V", bound=Visit)


def unit_sequence(setups: Setups, held: str | None, visits: Iterable[V]) -> list[V]:
    """The visits to a unit that last held this product, by time, with the ties settled."""
    by_time = sorted(visits, key=_times)
    if not setups.longest or all(visit.step.start < visit.release for visit in by_time):
        return by_time
    ties = [sorted(tie, key=lambda v: not _setup_length(v)) for _, tie in groupby(by_time, _times)]
    ordered: list[V] = []
    for tie, later in zip(ties, [*ties[1:], []], strict=True):
        ordered += _settled(setups, held, tie, later) if len(tie) > 1 else tie
        held = ordered[-1].product
    return ordered


def _settled(setups: Setups, held: str | None, tie: list[V], later: list[V]) -> list[V]:
    """An order that explains its own setups and, if it can, lets the next tie explain its own."""
    by_last: dict[str, list[V]] = {}
    for order in _orders(setups, held, tie):
        if (last := order[-1].product) not in by_last:
            onward = next(_orders(setups, last, later), None) if later else None
            if not later or (onward and _follows(setups, last, onward[0])):
                return order
            by_last[last] = order
    return next(iter(by_last.values()), tie)


def _times(visit: Visit) -> tuple[int, int]:
    return visit.step.start, visit.release


def _setup_length(visit: Visit) -> int:
    setup = visit.step.setup
    return setup.end - setup.start if setup else 0


def _follows(setups: Setups, held: str | None, visit: Visit) -> bool:
    return _setup_length(visit) == setups.between(held, visit.product)


def _orders(setups: Setups, held: str | None, tie: list[V]) -> Iterator[list[V]]:
    """The given order if it fits. Then depth first, trying one visit for each product."""
    earlier = [held, *(visit.product for visit in tie)]
    if all(_follows(setups, *pair) for pair in zip(earlier, tie, strict=False)):
        yield tie
    path = [tie[0]] if _setup_length(tie[0]) else []
    waiting = defaultdict(list)
    for visit in reversed(tie[len(path) :]):
        waiting[visit.product].append(visit)
    untried = [list(waiting)]
    for _ in range(MOST_TRIES + len(tie) * len(waiting)):
        if untried[-1]:
            alike = waiting[untried[-1].pop()]
            if alike and _follows(setups, path[-1].product if path else held, alike[-1]):
                path.append(alike.pop())
                untried.append(list(waiting))
                if len(path) == len(tie):
                    yield list(path)
        elif len(untried) > 1:
            untried.pop()
            waiting[path[-1].product].append(path[-1])
            path.pop()
        else:
            return
