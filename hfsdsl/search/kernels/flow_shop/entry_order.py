"""Annealing the order of entry into a shop of identical machines with buffers between its stages.

Every later stage serves jobs as they arrive, on the machine that is free first.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below
from hfsdsl.search.kernels.records.shop import NEVER

JOB_BITS = 16  # an arrival is its time, followed by its job
JOB_MASK = 2**JOB_BITS - 1
NEAR = 10


@dataclass(slots=True, eq=False)
class Dispatch:
    """The state of a search over the order in which jobs enter the shop."""

    rng: RandomStream
    times: list[list[int]]  # by stage, then by job
    machines: list[int]
    order: list[int]
    best: list[int]
    arrivals: list[int]  # scratch
    free: list[int]  # scratch: when each machine is free, rising, with room for one more
    cost: int = NEVER
    best_cost: int = NEVER
    temperature: float = 0.0


@kernel
def serve(dispatch: Dispatch, stage: int) -> None:
    """Turns the sorted arrivals at a stage into those at the next."""
    arrivals, free, times = dispatch.arrivals, dispatch.free, dispatch.times[stage]
    machines = dispatch.machines[stage]
    for machine in range(machines):
        free[machine] = 0
    free[machines] = NEVER
    for position in range(len(arrivals)):
        job = arrivals[position] & JOB_MASK
        end = carried = max(arrivals[position] >> JOB_BITS, free[0]) + times[job]
        for machine in range(machines):
            later = free[machine + 1]
            free[machine], carried = min(later, carried), max(later, carried)
        arrival, hole = end << JOB_BITS | job, position
        while hole > 0 and arrivals[hole - 1] > arrival:
            arrivals[hole] = arrivals[hole - 1]
            hole -= 1
        arrivals[hole] = arrival


@kernel
def cost_of_order(dispatch: Dispatch) -> int:
    """Halfway between the makespan and the mean time at which the last machines stop."""
    for position in range(len(dispatch.order)):
        dispatch.arrivals[position] = dispatch.order[position]
    for stage in range(len(dispatch.times)):
        serve(dispatch, stage)
    machines, total = dispatch.machines[len(dispatch.machines) - 1], 0
    for machine in range(machines):
        total += dispatch.free[machine]
    return (total // machines + dispatch.free[machines - 1]) // 2


@kernel
def shift(order: list[int], source: int, target: int) -> None:
    job, direction = order[source], 1 if target > source else -1
    while source != target:
        order[source] = order[source + direction]
        source += direction
    order[target] = job


@entry
def anneal_order(dispatch: Dispatch, moves: int) -> int:
    rng, order = dispatch.rng, dispatch.order
    for _ in range(moves):
        one = below(rng, len(order))
        near = min(max(one + below(rng, 2 * NEAR + 1) - NEAR, 0), len(order) - 1)
        other, is_swap = near if below(rng, 2) else below(rng, len(order)), below(rng, 2)
        if is_swap:
            order[one], order[other] = order[other], order[one]
        else:
            shift(order, one, other)
        cost = cost_of_order(dispatch)
        if cost <= dispatch.cost + allowance(rng, dispatch.temperature):
            dispatch.cost = cost
        elif is_swap:
            order[one], order[other] = order[other], order[one]
        else:
            shift(order, other, one)
        if cost < dispatch.best_cost:
            dispatch.best_cost = cost
            for position in range(len(order)):
                dispatch.best[position] = order[position]
    return dispatch.best_cost
