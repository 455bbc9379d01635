"""The paper's first step: what the orders and the stock still lack, and in how many batches."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from math import ceil

from hfsdsl.budget import Budget, Overtime
from hfsdsl.models.lot_sizing import lot_sizing_model
from hfsdsl.models.preprocessing.batch_sizes import BatchSizes
from hfsdsl.models.preprocessing.netting import needs
from hfsdsl.planning.options import Batching
from hfsdsl.planning.runtime.backend_runner import BackendRunner, TooLarge
from hfsdsl.plant import measure
from hfsdsl.plant.concepts.routes import networks
from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.schedule import Plan
from hfsdsl.solvers.interface import BackendError, Stop

Shortfall = tuple[Order, Fraction]


def problem_of(plant: Plant, batching: Batching = "fewest") -> Problem:
    """The whole demand, on an untouched plant."""
    return with_lots(Problem(plant, ()), batching)


def with_lots(problem: Problem, batching: Batching = "fewest", *, by_day: bool = False) -> Problem:
    """The problem with the lots for its orders, and then those for stock, from the top down.

    With `by_day`, only orders of one demand block share batches.
    """
    allows_more = batching == "best"
    problem = replace(problem, lots=tuple(_for_orders(problem, allows_more, by_day)))
    for_stock = (need.lot for need in needs(problem, allows_more=allows_more) if need.lot)
    return replace(problem, lots=(*problem.lots, *for_stock))


def shortfalls(plant: Plant, begun: Plan) -> Iterator[Shortfall]:
    """The orders that are still open, each with the good amount or the batches that it lacks."""
    products = {order.name: order.product for order in plant.orders}
    fitting = tuple(batch for batch in begun if batch.product in map(products.get, batch.orders))
    for delivery in measure.deliveries(plant, fitting):
        order = delivery.order
        if order.amount is None:
            lacking = Fraction((order.batches or 0) - len(delivery.batches))
        else:
            given = (
                dict(batch.serves)[order.name] if batch.serves else batch.good(plant) or 0
                for batch in delivery.batches
            )
            lacking = order.amount - order.from_stock - sum(given)
        if lacking > 0:
            yield order, lacking


def _for_orders(problem: Problem, allows_more: bool, by_day: bool) -> Iterator[Lot]:
    plant = problem.plant

    @cache
    def sizes(product: str) -> BatchSizes:
        return BatchSizes.of(
            plant, product, (network for network in networks(plant, product) if network.size)
        )

    def is_shared(order: Order) -> bool:
        return order.amount is not None and order.product in plant.shared

    groups: dict[tuple[bool, object], list[Shortfall]] = defaultdict(list)
    for order, lacking in shortfalls(plant, problem.done + problem.under_way):
        sharers = order.product, order.block if by_day else None
        key = (True, sharers) if is_shared(order) else (False, order.name)
        groups[key].append((order, lacking))
    for (is_sharing, _), group in groups.items():
        order, lacking = group[0]
        if order.amount is None:
            yield Lot(order, None, int(lacking), int(lacking))
            continue
        amounts = [net / plant.yield_of(order.product) for _, net in group]
        amount = sum(amounts, Fraction(0))
        fewest = most = ceil(amount / sizes(order.product).largest)
        if allows_more:
            most = sum(ceil(each / sizes(order.product).smallest) for each in amounts)
        if is_sharing:
            yield Lot(_stand_in(group), amount, fewest, most, tuple(group))
        else:
            yield Lot(order, amount, fewest, most)


def _stand_in(shares: Sequence[Shortfall]) -> Order:
    """An order with just the dates that bind every batch, whichever orders it serves."""
    orders = [order for order, _ in shares]
    deadlines = [order.deadline for order in orders if order.deadline]
    last = max(deadlines, key=lambda limit: (limit.seconds, limit.latest_start), default=None)
    return Order(
        orders[0].name,
        orders[0].product,
        orders[0].span,
        sum((lacking for _, lacking in shares), Fraction(0)),
        block=orders[0].block,
        block_start=min(order.earliest for order in orders),
        deadline=last if len(deadlines) == len(orders) else None,
    )


def confirm_counts(problem: Problem, runner: BackendRunner, budget: Budget) -> None:
    """Solves Model I on the back end, and holds its optimum against each lot's `fewest`."""
    plant = problem.plant
    joined = {*plant.recipes, *plant.stock_orders}
    apart = (lot for lot in problem.lots if lot.amount and lot.order.product not in joined)
    alike = {(lot.order.product, lot.amount): lot for lot in apart}
    tree = tuple(lot for lot in problem.lots if lot.order.product in joined)
    with suppress(Overtime):
        if alike:
            _confirm_apart(plant, tuple(alike.values()), runner, budget)
        if tree and not any(need.missing for need in needs(problem, allows_more=False)):
            with suppress(TooLarge):  # netting has the counts all the same
                _confirm(replace(problem, lots=tree), runner, budget)


def _confirm_apart(
    plant: Plant, lots: tuple[Lot, ...], runner: BackendRunner, budget: Budget
) -> None:
    try:
        _confirm(Problem(plant, lots), runner, budget)
    except TooLarge:
        if len(lots) == 1:
            raise
        for half in (lots[::2], lots[1::2]):
            _confirm_apart(plant, half, runner, budget)


def _confirm(problem: Problem, runner: BackendRunner, budget: Budget) -> None:
    """With very many sizes netting may miss the least draws, and so ask for more stock."""
    first, is_for_stock = lot_sizing_model(problem), problem.plant.is_for_stock
    answer = runner.solve(runner.lowered(first.model, budget), budget)
    agrees = answer.values is not None and all(
        count == lot.fewest or (count < lot.fewest and is_for_stock(lot.order.name))
        for count, lot in zip(first.counts(answer.values), problem.lots, strict=True)
    )
    if answer.stop is Stop.FINISHED and not agrees:
        raise BackendError(f"the solver '{runner.name}' gave a wrong optimum for Model I")
