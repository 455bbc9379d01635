"""The order in which a draft sends batches through a unit."""

from collections.abc import Sequence
from itertools import groupby, islice, permutations
from typing import TypeVar

from hfsdsl.plant.ir import Setups
from hfsdsl.plant.schedule import Step

ORDERS_TRIED = 720

T = TypeVar("T")
Visit = tuple[str, Step, T]  # the product, the step, and whatever the caller keeps with them


def in_turn(setups: Setups, held: str | None, visits: Sequence[Visit[T]]) -> list[Visit[T]]:
    """Steps of no length can share an instant. They go in an order that explains their setups."""

    def times(visit: Visit[T]) -> tuple[int, int]:
        return visit[1].start, visit[1].release

    by_time = sorted(visits, key=lambda visit: (times(visit), visit[1].setup is None))
    if not setups.longest:
        return by_time
    ties = [list(tie) for _, tie in groupby(by_time, times)]
    ordered: list[Visit[T]] = []
    for tie, later in zip(ties, [*ties[1:], []], strict=True):
        orders = islice(permutations(tie), ORDERS_TRIED if len(tie) > 1 else 0)
        fitting = (order for order in orders if _explains(setups, held, [*order, *later[:1]]))
        ordered += next(fitting, tie)
        held = ordered[-1][0]
    return ordered


def _explains(setups: Setups, held: str | None, visits: Sequence[Visit[T]]) -> bool:
    for product, step, _ in visits:
        if setups.between(held, product) != (
            step.setup.end - step.setup.start if step.setup else 0
        ):
            return False
        held = product
    return True
