"""Checks that need the routes: steps of negative length, and more batches than the limit."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language.findings import Findings
from hfsdsl.language.precedence import Rule
from hfsdsl.language.quantities import plain
from hfsdsl.plant.ir import Formula, Plant, Unit
from hfsdsl.plant.routes import Network, fewest_batches, largest_batch, largest_mass, networks


class Ways:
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
                    (bool(unit.time[product].per_kg), unit.capacity.get(product))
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
    ways: Ways,
    rules: Mapping[str, Mapping[str, list[Rule[Formula]]]],
    findings: Findings,
) -> None:
    for unit in plant.units.values():
        for product, time in unit.time.items():
            if min(time.fixed.numerator, time.per_kg.numerator, time.per_operator.numerator) >= 0:
                continue
            crew = unit.crew_sizes[-1 if time.per_operator < 0 else 0]
            for kg in _masses(plant, ways, unit, product) if time.per_kg else (Fraction(0),):
                seconds = time.fixed + time.per_kg * kg + time.per_operator * crew
                if seconds < 0:
                    case = f" for {plain(kg)} kg" * bool(time.per_kg)
                    case += f" with a crew of {crew}" * bool(time.per_operator)
                    message = f"this comes to {plain(seconds / 60)} min on {unit.name}{case}"
                    span = rules[unit.name][product][0].span
                    findings.error(
                        "negative", message, span, "a step cannot take less than no time"
                    )


def _masses(plant: Plant, ways: Ways, unit: Unit, product: str) -> Iterator[Fraction]:
    """The lightest and the heaviest batch of each size that can come to a unit."""
    for way in ways[product]:
        if way.size and unit.name in way.onward:
            yield way.size.low
            heaviest = largest_mass(plant, product, way)
            yield min(heaviest, unit.capacity.get(product, heaviest))


def check_batch_count(plant: Plant, ways: Ways) -> None:
    largest: dict[str, Fraction | None] = {}
    total = 0
    for order in plant.orders:
        product = order.product
        if order.kg and product not in largest:
            largest[product] = largest_batch(plant, product, ways[product])
        total += fewest_batches(order, largest.get(product))
        limits.BATCHES.check(total, order.span)
