"""Each product's routes, and the check that no step on them has a negative length."""

from collections.abc import Iterator, Mapping
from fractions import Fraction

from hfsdsl.language.diagnostics.findings import Findings
from hfsdsl.language.quantities import figure
from hfsdsl.language.semantics.equipment.processing import Processing
from hfsdsl.plant.concepts.routes import Network, largest_mass, networks
from hfsdsl.plant.ir import Plant, Unit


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
            parts = time.fixed.numerator, time.per_amount.numerator, time.per_operator.numerator
            if min(parts) >= 0:
                continue
            crew = unit.crew_sizes[-1 if time.per_operator < 0 else 0]
            amounts = _amounts(plant, routes, unit, product) if time.per_amount else [Fraction(0)]
            for amount in amounts:
                seconds = time.fixed + time.per_amount * amount + time.per_operator * crew
                if seconds < 0:
                    measure = plant.measures_of(product).own
                    case = f" for {figure(amount)} {measure}" * bool(time.per_amount)
                    case += f" with a crew of {crew}" * bool(time.per_operator)
                    message = f"this comes to {figure(seconds / 60)} min on {unit.name}{case}"
                    span = rules[unit.name].time[product][0].span
                    hint = "a step cannot take less than no time"
                    findings.error("negative", message, span, hint)


def _amounts(plant: Plant, routes: ProductRoutes, unit: Unit, product: str) -> Iterator[Fraction]:
    """The smallest and the largest batch of each size that can come to a unit."""
    for network in routes[product]:
        if network.size and unit.name in network.onward:
            yield network.size.low
            largest = largest_mass(plant, product, network)
            yield min(largest, unit.capacity.get(product, largest))
