"""The routes of a product, as graphs of stops for the kernels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import floor, lcm

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.routes import Network
from hfsdsl.search.goals import Goals
from hfsdsl.search.kernels.shop import NEVER, Stop, Unit, Way
from hfsdsl.search.kernels.timing import duration


@dataclass(frozen=True)
class WayMaker:
    plant: Plant
    units: Mapping[str, Unit]
    goals: Goals
    kilogram: int

    def ways(self, product: str, network: Network) -> Iterator[Way]:
        """Where the mass is a choice, a way for each capacity that may limit it."""
        size = network.size
        if size is None or size.is_fixed:
            mass = size.low if size else Fraction(0)
            yield self._way(product, network, mass, mass)
            return
        capacities = (self.plant.units[n].capacity.get(product, size.high) for n in network.onward)
        for high in sorted({floor(min(capacity, size.high)) for capacity in capacities}):
            way = self._way(product, network, size.low, Fraction(high))
            if way.firsts:
                yield way

    def onward(self, product: str, network: Network, here: str) -> tuple[Stop, Way]:
        """For a batch under way: the stop that it is at, and the way from there."""
        mass = network.size.low if network.size else Fraction(0)
        whole = self._way(product, network, mass, mass, here)
        (stop,) = whole.firsts
        return stop, Way(whole.low, whole.high, stop.onward, whole.stops[1:])

    def _way(
        self, product: str, network: Network, low: Fraction, high: Fraction, here: str = ""
    ) -> Way:
        stops: dict[str, Stop] = {}
        for name, targets in reversed(list(network.onward.items())):
            onward = [stops[target] for target in targets if target in stops]
            fits = name == here or self.plant.units[name].capacity.get(product, high) >= high
            if fits and (onward or None in targets):
                stops[name] = self._stop(name, product, high, onward, None in targets)
        firsts = [stops[name] for name in network.firsts if name in stops]
        in_order = list(reversed(stops.values()))
        return Way(int(low * self.kilogram), int(high * self.kilogram), firsts, in_order)

    def _stop(
        self, name: str, product: str, kg: Fraction, onward: list[Stop], may_finish: bool
    ) -> Stop:
        unit, stage = self.units[name], self.plant.stage_of(name)
        formula = self.plant.units[name].time.get(product)
        parts = (formula.fixed, formula.per_kg, formula.per_operator) if formula else (0, 0, 0)
        fixed, per_mass, per_head = parts[0], parts[1] and parts[1] / self.kilogram, parts[2]
        divisor = lcm(*(Fraction(part).denominator for part in (fixed, per_mass, per_head)))
        least, most = stage.wait_at_least.get(product), stage.wait_at_most.get(product)
        terms = self.goals.at(name, product)
        stop = Stop(
            unit=unit,
            fixed=int(fixed * divisor),
            per_mass=int(per_mass * divisor),
            per_head=int(per_head * divisor),
            divisor=divisor,
            usual=0,
            tail=0,
            least_wait=least.seconds if least else 0,
            most_wait=most.seconds if most else NEVER,
            onward=onward,
            may_finish=may_finish,
            terms=terms,
            gates=[term for term in terms if term in self.goals.gates],
        )
        mass = int(kg * self.kilogram)
        stop.usual = duration(stop, mass, unit.most if per_head < 0 else unit.fewest)
        if not may_finish:
            stop.tail = stop.least_wait + min(other.usual + other.tail for other in onward)
        return stop
