"""Every set of batches that meets the demand: for orders, shared among orders, and for stock."""

from collections import Counter
from fractions import Fraction
from graphlib import TopologicalSorter
from itertools import chain, product
from math import lcm
from typing import NamedTuple

from hfsdsl.plant.ir import Order
from tests.support.reference.batch_choices import batch_sets


class Job(NamedTuple):
    """A batch without its times."""

    product: str
    orders: tuple[str, ...]  # none, if it is for stock
    units: tuple[str, ...]
    amount: Fraction | None
    crews: tuple[int, ...]
    serves: tuple[tuple[str, Fraction], ...] = ()


def job_sets(plant):
    alone, sharing = [], {}
    for order in plant.orders:
        if order.amount is None or order.product not in plant.shared:
            alone.append(_for_order(plant, order))
        elif _lacks(order):
            sharing.setdefault(order.product, []).append(order)
    named = {made: {line.item for line in recipe} for made, recipe in plant.recipes.items()}
    users_first = reversed(list(TopologicalSorter(named).static_order()))
    drawn = set().union(*named.values())
    intermediates = [item for item in users_first if item in drawn and item in plant.products]
    for sets in product(*alone, *(_shared(plant, orders) for orders in sharing.values())):
        yield from _with_stock(plant, tuple(chain(*sets)), intermediates)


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


def _making(plant, made, net):
    gross = Fraction(net) / plant.yields.get(made, 1)
    return batch_sets(plant, Order("", made, None, amount=gross))


def _for_order(plant, order):
    in_batches = order.amount is None
    sets = batch_sets(plant, order) if in_batches else _making(plant, order.product, _lacks(order))
    return [tuple(Job(order.product, (order.name,), *c) for c in choices) for choices in sets]


def _shared(plant, orders):
    """Splits that differ only in their amounts give the same plans, so one of them is enough."""
    made, found = orders[0].product, {}
    lacking = {order.name: _lacks(order) for order in orders}
    for choices in _making(plant, made, sum(lacking.values())):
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


def _with_stock(plant, jobs, intermediates):
    if not intermediates:
        yield jobs
        return
    item, *others = intermediates
    for choices in _making(plant, item, _needed(plant, jobs, item)):
        yield from _with_stock(plant, jobs + tuple(Job(item, (), *c) for c in choices), others)
