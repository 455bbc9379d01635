"""Makes the portions of shared batches large enough to be filled."""

from collections import defaultdict, deque
from dataclasses import replace
from fractions import Fraction
from math import floor, log10

from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan

TRACE = Fraction(1, 100)  # of the batch or the order, whichever is less
SURPLUS = ""  # in place of an order

Portion = tuple[int, str]  # a batch's place in the plan, and an order


def without_traces(problem: Problem, plan: Plan) -> Plan:
    """Each batch serves the same orders, but with more than a trace wherever amounts can shift.

    An order ends with the last batch that serves it, so a trace is enough to make it less early.
    """
    begun = {batch.name for batch in problem.under_way}
    amounts: dict[Portion, Fraction] = {}
    for place, batch in enumerate(plan):
        if batch.serves and batch.name not in begun:
            amounts |= {(place, order): amount for order, amount in batch.serves}
            good = batch.good(problem.plant) or Fraction(0)
            amounts[place, SURPLUS] = good - sum(amount for _, amount in batch.serves)
    for portion in [each for each in amounts if each[1] != SURPLUS]:
        place, order = portion
        whole = min(plan[place].amount or 0, problem.plant.order_named[order].amount or 0)
        if amounts[portion] < TRACE * whole:
            _enlarge(amounts, portion, TRACE * whole)
    return tuple(
        replace(batch, serves=tuple((order, amounts[place, order]) for order in batch.orders))
        if (place, SURPLUS) in amounts
        else batch
        for place, batch in enumerate(plan)
    )


def _enlarge(amounts: dict[Portion, Fraction], portion: Portion, least: Fraction) -> None:
    """Shifts up to half of what others can give round a cycle, as in the stepping-stone method."""
    if cycle := _cycle(amounts, portion, 2 * least):
        half = min(amounts[each] for each in cycle[1::2]) / 2
        step = Fraction(10) ** floor(log10(half))
        shift = half // step * step - amounts[portion]
        for number, each in enumerate(cycle if shift > 0 else ()):
            amounts[each] += -shift if number % 2 else shift


def _cycle(amounts: dict[Portion, Fraction], first: Portion, least: Fraction) -> list[Portion]:
    """Portions that grow and shrink in turn. Those that shrink are at least so large."""
    of_order, of_batch = defaultdict[str, list[Portion]](list), defaultdict(list)
    for portion, amount in amounts.items():
        of_batch[portion[0]].append(portion)
        of_order[portion[1]] += [portion] * (amount >= least)
    paths = deque([[first]])
    while paths:
        path = paths.popleft()
        for shrinking in of_order.pop(path[-1][1], ()):
            if shrinking[0] == first[0]:
                return [*path, shrinking]
            paths += ([*path, shrinking, growing] for growing in of_batch.pop(shrinking[0], ()))
    return []
