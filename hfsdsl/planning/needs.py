"""The paper's first step: what each order still lacks, and in how many batches."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import starmap

from hfsdsl.budget import Budget, Overtime
from hfsdsl.models.batch_count import batch_count_model
from hfsdsl.planning.engine import Engine, TooLarge
from hfsdsl.planning.options import Batching
from hfsdsl.plant import measure
from hfsdsl.plant.ir import Order, Plant
from hfsdsl.plant.problem import Need, Problem
from hfsdsl.plant.routes import fewest_batches, largest_batch, networks
from hfsdsl.plant.schedule import Plan
from hfsdsl.solvers.interface import BackendError, Stop


def needs_of(plant: Plant, batching: Batching = "fewest", begun: Plan = ()) -> tuple[Need, ...]:
    """Batches that have begun count towards their orders."""

    @cache
    def masses(product: str) -> tuple[Fraction, Fraction | None]:
        ways = networks(plant, product)
        return min(way.size.low for way in ways if way.size), largest_batch(plant, product, ways)

    def need(order: Order, lacking: Fraction) -> Need:
        if order.kg is None:
            return Need(order, None, int(lacking), int(lacking))
        smallest, largest = masses(order.product)
        rest = replace(order, kg=lacking)
        most = fewest_batches(rest, smallest if batching == "best" else largest)
        return Need(order, lacking, fewest_batches(rest, largest), most)

    return tuple(starmap(need, shortfalls(plant, begun)))


def shortfalls(plant: Plant, begun: Plan) -> Iterator[tuple[Order, Fraction]]:
    """The orders that are still open, each with the kilograms or the batches that it lacks."""
    for delivery in measure.deliveries(plant, begun):
        order = delivery.order
        made = [batch for batch in delivery.batches if batch.product == order.product]
        if order.kg is None:
            lacking = Fraction((order.batches or 0) - len(made))
        else:
            lacking = order.kg - sum(batch.kg or 0 for batch in made)
        if lacking > 0:
            yield order, lacking


def problem_of(plant: Plant, batching: Batching = "fewest") -> Problem:
    """The whole demand, on an untouched plant."""
    return Problem(plant, needs_of(plant, batching))


def confirm_counts(plant: Plant, needs: Sequence[Need], engine: Engine, budget: Budget) -> None:
    """Solves Model I on the back end, and holds its optimum against each need's `fewest`."""
    alike = {(need.order.product, need.kg): need for need in needs if need.kg is not None}
    if alike:
        with suppress(Overtime):
            _confirm(plant, list(alike.values()), engine, budget)


def _confirm(plant: Plant, needs: Sequence[Need], engine: Engine, budget: Budget) -> None:
    first = batch_count_model(plant, [(need.order, need.kg or Fraction(0)) for need in needs])
    try:
        answer = engine.solve(engine.lowered(first.model, budget), budget)
    except TooLarge:
        if len(needs) == 1:
            raise
        for half in (needs[::2], needs[1::2]):  # no row joins two orders
            _confirm(plant, half, engine, budget)
        return
    counts = None if answer.values is None else first.counts(answer.values)
    if answer.stop is Stop.FINISHED and counts != [need.fewest for need in needs]:
        raise BackendError(f"the solver '{engine.name}' gave a wrong optimum for Model I")
