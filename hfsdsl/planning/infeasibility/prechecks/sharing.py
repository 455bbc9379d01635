"""Orders that cannot share a batch, since one must end before the other may begin."""

from graphlib import CycleError, TopologicalSorter
from math import ceil

from hfsdsl.plant.concepts.routes import largest_batch
from hfsdsl.plant.ir import Order
from hfsdsl.plant.problem import Lot, Problem

MOST_ORDERS_COMPARED = 100


def has_too_few_to_share(problem: Problem) -> bool:
    """Whether a chain of such orders needs more batches than its lot may have."""
    if any(unit.may_take_no_time for unit in problem.plant.units.values()):
        return False
    return any(_longest_chain(problem, lot) > lot.most for lot in problem.lots if lot.shares[1:])


def _longest_chain(problem: Problem, lot: Lot) -> int:
    """In batches."""
    plant, product, shares = problem.plant, lot.order.product, lot.shares[:MOST_ORDERS_COMPARED]
    before = {b.name: [a.name for a, _ in shares if _precedes(a, b)] for b, _ in shares}
    if not any(before.values()):
        return 0
    if not (largest := largest_batch(plant, product, problem.networks(lot))):
        return 0
    own = {o.name: ceil(lacking / plant.yield_of(product) / largest) for o, lacking in shares}
    chains: dict[str, int] = {}
    try:
        for name in TopologicalSorter(before).static_order():
            chains[name] = own[name] + max((chains[other] for other in before[name]), default=0)
    except CycleError:  # the dates themselves are at fault
        return 0
    return max(chains.values())


def _precedes(first: Order, second: Order) -> bool:
    if first.deadline and first.deadline.seconds <= second.earliest:
        return True
    return any(each.order == first.name for each in second.after)
