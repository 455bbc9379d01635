"""Checks that need the routes: steps of negative length, and more batches than the limit."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from graphlib import TopologicalSorter
from math import ceil

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import Findings
from hfsdsl.language.quantities import plain
from hfsdsl.language.semantics.equipment.processing import Processing
from hfsdsl.plant.ir import Plant, Stock, Unit
from hfsdsl.plant.routes import Network, largest_batch, largest_mass, networks
from hfsdsl.plant.source import Span


class ProductRoutes:
    """Each product's routes, found once for all products that the units treat alike."""

    def __init__(self, plant: Plant) -> None:
        self._plant = plant
        self._by_product: dict[str, tuple[Network, ...]] = {}
        self._by_treatment: dict[object, tuple[Network, ...]] = {}

    def __getitem__(self, product: str) -> tuple[Network, ...]:
        if product not in self._by_product:
            plant = self._plant
            treatment = (
                *(product in stage.skip for stage in plant.stages),
                *(
                    (
                        unit.time[product].needs_amount,
                        unit.capacity.get(product),
                        unit.minimum.get(product),
                    )
                    if product in unit.time
                    else None
                    for unit in plant.units.values()
                ),
            )
            if treatment not in self._by_treatment:
                self._by_treatment[treatment] = networks(plant, product)
            self._by_product[product] = self._by_treatment[treatment]
        return self._by_product[product]


def check_durations(
    plant: Plant,
    routes: ProductRoutes,
    rules: Mapping[str, Processing],
    findings: Findings,
) -> None:
    for unit in plant.units.values():
        for product, time in unit.time.items():
            if (
                min(time.fixed.numerator, time.per_amount.numerator, time.per_operator.numerator)
                >= 0
            ):
                continue
            crew = unit.crew_sizes[-1 if time.per_operator < 0 else 0]
            for kg in _masses(plant, routes, unit, product) if time.per_amount else (Fraction(0),):
                seconds = time.fixed + time.per_amount * kg + time.per_operator * crew
                if seconds < 0:
                    measure = plant.measures_of(product).own
                    case = f" for {plain(kg)} {measure}" * bool(time.per_amount)
                    case += f" with a crew of {crew}" * bool(time.per_operator)
                    message = f"this comes to {plain(seconds / 60)} min on {unit.name}{case}"
                    span = rules[unit.name].time[product][0].span
                    findings.error(
                        "negative", message, span, "a step cannot take less than no time"
                    )


def _masses(plant: Plant, routes: ProductRoutes, unit: Unit, product: str) -> Iterator[Fraction]:
    """The lightest and the heaviest batch of each size that can come to a unit."""
    for network in routes[product]:
        if network.size and unit.name in network.onward:
            yield network.size.low
            heaviest = largest_mass(plant, product, network)
            yield min(heaviest, unit.capacity.get(product, heaviest))


def check_batch_count(plant: Plant, routes: ProductRoutes) -> None:
    total = 0
    for batches, span in _batch_counts(plant, routes):
        total += batches
        limits.BATCHES.check(total, span)


def _batch_counts(plant: Plant, routes: ProductRoutes) -> Iterator[tuple[int, Span]]:
    """The fewest batches for each order or recipe line, from the orders down the recipes."""
    wanted: dict[str, list[tuple[Fraction, int, Span]]] = defaultdict(list)  # amount, batches
    drawn: dict[str, dict[Span, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
    for order in plant.orders:
        lacking = (order.amount or 0) - order.from_stock
        wanted[order.product].append((lacking, order.batches or 0, order.span))
    for product in _top_down(plant):
        needs = wanted[product]
        if needs and product in plant.shared:
            amounts, counts, spans = zip(*needs, strict=True)
            needs = [(sum(amounts), sum(counts), spans[amounts.index(max(amounts))])]
        if draws := drawn[product]:
            received = sum(r.amount for r in plant.stock.get(product, Stock()).receipts)
            lacking = max(sum(draws.values()) - received, Fraction(0))
            needs.append((lacking, 0, max(draws, key=draws.__getitem__)))
        if not needs:
            continue
        sizes = [network.size for network in routes[product] if network.size]
        largest = largest_batch(plant, product, routes[product])
        smallest = min((size.low for size in sizes), default=Fraction(0))
        made, count = Fraction(0), 0
        for net, batches, span in needs:
            gross = net / plant.yield_of(product)
            fewest = batches + (ceil(gross / largest) if largest else 0)
            made, count = made + max(gross, fewest * smallest), count + fewest
            yield fewest, span
        for line in plant.recipes.get(product, ()):
            drawn[line.item][line.span] += line.fixed * count + line.per_amount * made


def _top_down(plant: Plant) -> list[str]:
    """Each product before those that its recipe draws."""
    drawn_by: dict[str, list[str]] = {product: [] for product in plant.products}
    for product, recipe in plant.recipes.items():
        for line in (line for line in recipe if line.item in drawn_by):
            drawn_by[line.item].append(product)
    return list(TopologicalSorter(drawn_by).static_order())
