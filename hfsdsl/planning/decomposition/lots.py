"""The paper's first step: what each order still lacks, and in how many batches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import starmap

from hfsdsl.budget import Budget, Overtime
from hfsdsl.models.lot_sizing import lot_sizing_model
from hfsdsl.planning.options import Batching
from hfsdsl.planning.runtime.backend_runner import BackendRunner, TooLarge
from hfsdsl.plant import measure
from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.routes import fewest_batches, largest_batch, networks
from hfsdsl.plant.schedule import Plan
from hfsdsl.solvers.interface import BackendError, Stop


def lots_of(plant: Plant, batching: Batching = "fewest", begun: Plan = ()) -> tuple[Lot, ...]:
    """Batches that have begun count towards their orders."""

    @cache
    def masses(product: str) -> tuple[Fraction, Fraction | None]:
        candidates = networks(plant, product)
        return min(network.size.low for network in candidates if network.size), largest_batch(
            plant, product, candidates
        )

    def lot(order: Order, lacking: Fraction) -> Lot:
        if order.amount is None:
            return Lot(order, None, int(lacking), int(lacking))
        smallest, largest = masses(order.product)
        rest = replace(order, amount=lacking)
        most = fewest_batches(rest, smallest if batching == "best" else largest)
        return Lot(order, lacking, fewest_batches(rest, largest), most)

    return tuple(starmap(lot, shortfalls(plant, begun)))


def shortfalls(plant: Plant, begun: Plan) -> Iterator[tuple[Order, Fraction]]:
    """The orders that are still open, each with the kilograms or the batches that it lacks."""
    for delivery in measure.deliveries(plant, begun):
        order = delivery.order
        made = [batch for batch in delivery.batches if batch.product == order.product]
        if order.amount is None:
            lacking = Fraction((order.batches or 0) - len(made))
        else:
            lacking = order.amount - sum(batch.amount or 0 for batch in made)
        if lacking > 0:
            yield order, lacking


def problem_of(plant: Plant, batching: Batching = "fewest") -> Problem:
    """The whole demand, on an untouched plant."""
    return Problem(plant, lots_of(plant, batching))


def confirm_counts(
    plant: Plant, lots: Sequence[Lot], runner: BackendRunner, budget: Budget
) -> None:
    """Solves Model I on the back end, and holds its optimum against each need's `fewest`."""
    alike = {(lot.order.product, lot.amount): lot for lot in lots if lot.amount is not None}
    if alike:
        with suppress(Overtime):
            _confirm(plant, list(alike.values()), runner, budget)


def _confirm(plant: Plant, lots: Sequence[Lot], runner: BackendRunner, budget: Budget) -> None:
    first = lot_sizing_model(plant, [(lot.order, lot.amount or Fraction(0)) for lot in lots])
    try:
        answer = runner.solve(runner.lowered(first.model, budget), budget)
    except TooLarge:
        if len(lots) == 1:
            raise
        for half in (lots[::2], lots[1::2]):  # no row joins two orders
            _confirm(plant, half, runner, budget)
        return
    counts = None if answer.values is None else first.counts(answer.values)
    if answer.stop is Stop.FINISHED and counts != [lot.fewest for lot in lots]:
        raise BackendError(f"the solver '{runner.name}' gave a wrong optimum for Model I")
