"""Every set of batches that meets the demand: for orders, shared among orders, and for stock."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import chain, combinations, combinations_with_replacement, product
from math import ceil, lcm
from typing import NamedTuple

from hfsdsl.plant.ir import Order
from tests.support.reference.batch_choices import batch_sets

MORE_FOR_STOCK = 1  # than the fewest, with any number of batches


class Job(NamedTuple):
    """A batch without its times."""

    product: str
    orders: tuple[str, ...]  # none, if it is for stock
    units: tuple[str, ...]
    amount: Fraction | None
    crews: tuple[int, ...]
    serves: tuple[tuple[str, Fraction], ...] = ()


def job_sets(plant, batching="fewest"):
    alone, sharing = [], {}
    for order in plant.orders:
        if order.amount is None or order.product not in plant.shared:
            alone.append(_for_order(plant, order, batching))
        elif _lacks(order):
            sharing.setdefault(order.product, []).append(order)
    named = {made: {line.item for line in recipe} for made, recipe in plant.recipes.items()}
    drawn = set().union(*named.values())
    shared = (_shared(plant, orders, batching) for orders in sharing.values())
    sets = (tuple(chain(*parts)) for parts in product(*alone, *shared))
    for item in reversed(list(TopologicalSorter(named).static_order())):
        if item in drawn and item in plant.products:
            sets = _with_stock(plant, list(sets), item, batching)
    return sets


def good(plant, job):
    return job.amount * plant.yields.get(job.product, 1)


def drawn_by(line, job):
    return line.fixed + line.per_amount * (job.amount or 0)


def surplus(plant, jobs):
    made = sum(good(plant, job) for job in jobs if not _counts_batches(plant, job))
    ordered = sum(_lacks(order) for order in plant.orders if order.amount is not None)
    return made - ordered - sum(_needed(plant, jobs, item) for item in plant.products)


def _counts_batches(plant, job):
    return any(plant.order_named[name].amount is None for name in job.orders)


def _lacks(order):
    return order.amount - order.from_stock


def _needed(plant, jobs, item):
    lines = ((line, job) for job in jobs for line in plant.recipes.get(job.product, ()))
    receipts = plant.stock[item].receipts if item in plant.stock else ()
    draws = sum(drawn_by(line, job) for line, job in lines if line.item == item)
    return max(draws - sum(receipt.amount for receipt in receipts), 0)


def _making(plant, made, net, batching):
    gross = Fraction(net) / plant.yields.get(made, 1)
    return batch_sets(plant, Order("", made, None, amount=gross), batching)


def _for_order(plant, order, batching):
    if order.amount is None:
        least = {}  # it holds no more than its route forces it to
        for [choice] in batch_sets(plant, replace(order, batches=1)):
            least.setdefault(choice.units, choice.amount)
        sets = [s for s in batch_sets(plant, order) if all(c.amount == least[c.units] for c in s)]
    else:
        sets = _making(plant, order.product, _lacks(order), batching)
    return [tuple(Job(order.product, (order.name,), *c) for c in choices) for choices in sets]


def _shared(plant, orders, batching):
    """With any number of batches, the orders may also be served in separate circles."""
    if batching == "fewest" or not orders:
        return _circle(plant, orders, batching) if orders else [()]
    found = {}
    for size in range(len(orders)):
        for others in combinations(orders[1:], size):
            rest = _shared(plant, [order for order in orders[1:] if order not in others], batching)
            for parts in product(_circle(plant, [orders[0], *others], batching), rest):
                jobs = tuple(sorted(chain(*parts)))
                found.setdefault(tuple(job[:-1] for job in jobs), jobs)
    return list(found.values())


def _circle(plant, orders, batching):
    """Splits that differ only in their amounts give the same plans, so one of them is enough."""
    made, found = orders[0].product, {}
    lacking = {order.name: _lacks(order) for order in orders}
    for choices in _making(plant, made, sum(lacking.values()), batching):
        jobs = [Job(made, (), *choice) for choice in choices]
        goods = [good(plant, job) for job in jobs]
        grain = Fraction(1, lcm(*(each.denominator for each in (*goods, *lacking.values()))))
        for split in _splits(goods, Counter(lacking), grain):
            served = [
                job._replace(orders=tuple(gets), serves=tuple(gets.items()))
                for job, gets in zip(jobs, split, strict=True)
            ]
            found.setdefault(tuple(sorted(job[:-1] for job in served)), tuple(sorted(served)))
    return list(found.values())


def _splits(goods, lacking, grain):
    if not goods:
        yield from [()] * (not lacking)
        return
    for grains in product(*(range(int(amount / grain) + 1) for amount in lacking.values())):
        gets = +Counter({name: n * grain for name, n in zip(lacking, grains, strict=True)})
        if gets and lacking.total() - sum(goods[1:]) <= gets.total() <= goods[0]:
            yield from ((gets, *rest) for rest in _splits(goods[1:], lacking - gets, grain))


def _with_stock(plant, sets, item, batching):
    """The fewest batches are those for the set that draws the least. They may be of any size."""
    singles = batch_sets(plant, Order("", item, None, batches=1))
    kinds = [Job(item, (), *choice) for [choice] in singles if choice.amount]
    needs = [_needed(plant, jobs, item) for jobs in sets]
    largest = max((good(plant, job) for job in kinds), default=1)
    fewest = ceil(min(needs, default=0) / largest)
    for count in range(fewest, fewest + 1 + MORE_FOR_STOCK * (batching == "best")):
        for stock in combinations_with_replacement(kinds, count):
            made = sum(good(plant, job) for job in stock)
            yield from (
                jobs + stock for jobs, need in zip(sets, needs, strict=True) if need <= made
            )
