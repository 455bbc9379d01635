"""Materials that run short: in all, or before a delivery that comes too late for a deadline."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import islice
from math import ceil

from hfsdsl.models.preprocessing.netting import Need, needs
from hfsdsl.planning.infeasibility.clauses import rewritten
from hfsdsl.plant.concepts.routes import largest_batch
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.ir import Plant, Stock
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.source import Diagnostic
from hfsdsl.plant.wording import amount, clock_time

DELIVERIES_TRIED = 20


def shortages(problem: Problem, allows_more: bool) -> Iterator[Diagnostic]:
    """A diagnostic for each item that runs short in every plan."""
    plant, told = problem.plant, set()
    for need in (need for need in needs(problem, allows_more=allows_more) if need.missing):
        told.add(need.item)
        yield _shortage(plant, need, "the orders", "")
    for arrival, part in _before_deliveries(problem):
        for need in needs(part, allows_more=True):
            if need.missing and need.item not in told:
                told.add(need.item)
                orders = f"the orders with a deadline before {clock_time(plant.calendar, arrival)}"
                yield _shortage(plant, need, orders, " by then")


def _before_deliveries(problem: Problem) -> Iterator[tuple[int, Problem]]:
    """For each delivery, the lots that must be ready before it, and the stock up to then."""
    plant = problem.plant
    if any(any(lines_ahead(plant, batch)) for batch in problem.under_way):
        return  # they may draw at any time
    arrivals = sorted(
        {r.clock for stock in plant.stock.values() for r in stock.receipts if r.clock}
    )
    # Of the deliveries with the same orders before them, the first is the hardest.
    parts: dict[int, tuple[int, set[str]]] = {}
    deadlines = {o.name: o.deadline.latest_start for o in plant.orders if o.deadline}
    latest = {name: plant.calendar.start_clock(time) for name, time in deadlines.items()}
    for arrival in arrivals:
        if names := {name for name, clock in latest.items() if clock < arrival}:
            parts.setdefault(len(names), (arrival, names))
    for arrival, names in islice(parts.values(), DELIVERIES_TRIED):
        lots = tuple(filter(None, (_for_just(problem, lot, names) for lot in problem.lots)))
        yield arrival, replace(problem, plant=_stocked_before(plant, arrival), lots=lots)


def _for_just(problem: Problem, lot: Lot, orders: Collection[str]) -> Lot | None:
    """The least of a lot that these orders need."""
    if not lot.shares:
        return lot if lot.order.name in orders else None
    plant, product = problem.plant, lot.order.product
    lacking = sum(share for order, share in lot.shares if order.name in orders)
    needed = lacking / plant.yield_of(product)
    largest = largest_batch(plant, product, problem.networks(lot))
    return (
        replace(lot, amount=needed, fewest=ceil(needed / largest)) if needed and largest else None
    )


def _stocked_before(plant: Plant, clock: int) -> Plant:
    return rewritten(
        plant,
        ["stock.receipts"],
        lambda each: each if each.clock < clock else replace(each, amount=Fraction(0)),
    )


def _shortage(plant: Plant, need: Need, orders: str, by: str) -> Diagnostic:
    words, stock = partial(amount, plant, need.item), plant.stock.get(need.item, Stock())
    message = (
        f"{need.item} runs short by {words(need.missing)}: {orders} need {words(need.drawn)} "
        f"of it, and the stock can give {words(need.available)}{by}"
    )
    related = tuple((line.span, "it is drawn here") for line in need.lines)
    if stock.keeps:
        related += ((stock.keeps.span, "what is older does not count"),)
    span = (stock.receipts or need.lines)[0].span
    return Diagnostic("runs-short", message, span, related=related)
