"""What the objective asks of the time at which each job ends."""

from dataclasses import dataclass

from hfsdsl.search.kernels.records.shop import (
    EARLINESS,
    MAX,
    NEVER,
    SUM,
    TARDINESS,
    WAITING,
    Shop,
    Total,
)


def weight_of(level: Total, kind: int) -> float:
    """Of all the level's terms of a kind, for each second."""
    return sum(w for term, w in zip(level.terms, level.weights, strict=True) if term.kind == kind)


def dates_of(shop: Shop, level: int) -> tuple[list[int], list[float]]:
    """By job: the date that a level holds it to, and what a second's lateness costs there.

    Level 0 is the faults, which deadlines count in.
    """
    orders = [job.order for job in shop.jobs]
    if level == 0:
        return [o.deadline for o in orders], [(o.deadline < NEVER) / 60 for o in orders]
    rate = weight_of(shop.levels[level - 1], TARDINESS)
    rates = [rate * order.weight * (order.due < NEVER) for order in orders]
    dues = (order.due if rate else NEVER for order, rate in zip(orders, rates, strict=True))
    return [min(due, order.deadline) for due, order in zip(dues, orders, strict=True)], rates


@dataclass(frozen=True)
class Delays:
    """How late each job should end, for the first level that gains by waiting."""

    level: int
    wanted: list[int]
    harmless: list[int]  # to that level and those before it
    keeps_makespan: bool


def delays_of(shop: Shop) -> Delays | None:
    """None if no level gains by waiting."""
    orders = [job.order for job in shop.jobs]
    for number, level in enumerate(shop.levels, 1):
        if weight_of(level, SUM) < 0:
            dates = [order.deadline if order.deadline < NEVER else order.due for order in orders]
        elif weight_of(level, EARLINESS):
            dates = [order.due for order in orders]
        elif weight_of(level, WAITING):
            dates = [NEVER] * len(orders)
        else:
            continue
        kinds = (SUM, MAX, TARDINESS)
        minded = {k for k in kinds if any(weight_of(n, k) > 0 for n in shop.levels[:number])}
        harmless = [order.due if TARDINESS in minded else NEVER for order in orders]
        if min(dates) == NEVER or (SUM in minded and weight_of(level, SUM) >= 0):
            harmless = [0] * len(orders)
        wanted = [date if date < NEVER else 0 for date in dates]
        return Delays(number, wanted, harmless, MAX in minded)
    return None
