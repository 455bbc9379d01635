"""The routes of a product, as graphs of units for the kernels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import floor, lcm

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.routes import Network
from hfsdsl.search.encoding.objective import Goals
from hfsdsl.search.kernels.shop import NEVER, RouteGraph, RouteNode, Unit
from hfsdsl.search.kernels.timetabling.timing import duration


@dataclass(frozen=True)
class RouteGraphBuilder:
    plant: Plant
    units: Mapping[str, Unit]
    goals: Goals
    kilogram: int

    def graphs(self, product: str, network: Network) -> Iterator[RouteGraph]:
        """Where the mass is a choice, a graph for each capacity that may limit it."""
        size = network.size
        if size is None or size.is_fixed:
            mass = size.low if size else Fraction(0)
            yield self._graph(product, network, mass, mass)
            return
        capacities = (self.plant.units[n].capacity.get(product, size.high) for n in network.onward)
        for high in sorted({floor(min(capacity, size.high)) for capacity in capacities}):
            graph = self._graph(product, network, size.low, Fraction(high))
            if graph.firsts:
                yield graph

    def onward(self, product: str, network: Network, here: str) -> tuple[RouteNode, RouteGraph]:
        """For a batch under way: the node that it is at, and the graph from there."""
        mass = network.size.low if network.size else Fraction(0)
        whole = self._graph(product, network, mass, mass, here)
        (node,) = whole.firsts
        return node, RouteGraph(whole.low, whole.high, node.onward, whole.nodes[1:])

    def _graph(
        self, product: str, network: Network, low: Fraction, high: Fraction, here: str = ""
    ) -> RouteGraph:
        nodes: dict[str, RouteNode] = {}
        for name, targets in reversed(list(network.onward.items())):
            onward = [nodes[target] for target in targets if target in nodes]
            fits = name == here or self.plant.units[name].capacity.get(product, high) >= high
            if fits and (onward or None in targets):
                nodes[name] = self._node(name, product, high, onward, None in targets)
        firsts = [nodes[name] for name in network.firsts if name in nodes]
        in_order = list(reversed(nodes.values()))
        return RouteGraph(int(low * self.kilogram), int(high * self.kilogram), firsts, in_order)

    def _node(
        self, name: str, product: str, kg: Fraction, onward: list[RouteNode], may_finish: bool
    ) -> RouteNode:
        unit, stage = self.units[name], self.plant.stage_of(name)
        formula = self.plant.units[name].time.get(product)
        parts = (formula.fixed, formula.per_amount, formula.per_operator) if formula else (0, 0, 0)
        fixed, per_mass, per_head = parts[0], parts[1] and parts[1] / self.kilogram, parts[2]
        divisor = lcm(*(Fraction(part).denominator for part in (fixed, per_mass, per_head)))
        least, most = stage.wait_at_least.get(product), stage.wait_at_most.get(product)
        terms = self.goals.at(name, product)
        node = RouteNode(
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
        node.usual = duration(node, mass, unit.most if per_head < 0 else unit.fewest)
        if not may_finish:
            node.tail = node.least_wait + min(other.usual + other.tail for other in onward)
        return node
