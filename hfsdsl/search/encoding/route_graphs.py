"""The routes of a product, as graphs of units for the kernels."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import floor, lcm

from hfsdsl.plant import ir
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.concepts.routes import Network
from hfsdsl.search.encoding.objective import Goals
from hfsdsl.search.kernels.records.formula import Formula, seconds
from hfsdsl.search.kernels.records.shop import FREES, NEVER, RouteGraph, RouteNode, Unit
from hfsdsl.search.kernels.timetabling.links import overlap_of


@dataclass(frozen=True)
class RouteGraphBuilder:
    """Turns a product's networks into the kernels' route graphs."""

    plant: ir.Plant
    units: Mapping[str, Unit]
    goals: Goals
    kilogram: Fraction

    def graphs(self, product: str, network: Network) -> Iterator[RouteGraph]:
        """Where the mass is a choice, a graph for each capacity that may limit it."""
        size = network.size
        if size is None or size.is_fixed:
            mass = size.low if size else Fraction(0)
            if (graph := self._graph(product, network, mass, mass)).firsts:
                yield graph
            return
        capacities = (self.plant.units[n].capacity.get(product, size.high) for n in network.onward)
        for high in sorted({floor(min(capacity, size.high)) for capacity in capacities}):
            graph = self._graph(product, network, size.low, Fraction(high))
            if graph.firsts:
                yield graph

    def onward(
        self, product: str, network: Network, here: str
    ) -> tuple[RouteNode, RouteGraph] | None:
        """For a batch under way: the node that it is at, and the graph from there, if any."""
        mass = network.size.low if network.size else Fraction(0)
        whole = self._graph(product, network, mass, mass, here)
        if not whole.firsts:
            return None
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
        unit, rules, own = self.units[name], self.plant.units[name], link(self.plant, product, name)
        waits = [
            least.seconds if (least := link(self.plant, product, name, other).least) else 0
            for other in (self.units if rules.takes else ())
        ]
        terms, time = self.goals.at(name, product), self._formula(rules.time.get(product))
        mass = int(kg * self.kilogram)
        node = RouteNode(
            unit=unit,
            hold=unit.hold if own.holds_unit else FREES,
            time=time,
            usual=seconds(time, mass, unit.most if time.per_head < 0 else unit.fewest),
            tail=0,
            least_wait=own.least.seconds if own.least else 0,
            most_wait=own.most.seconds if own.most else NEVER,
            least_waits=waits,
            transfer=self._formula(own.transfer),
            overlap=own.overlap.numerator if own.overlap else 0,
            overlap_divisor=0 if own.overlap is None else own.overlap.denominator,
            has_link=bool(
                own.least or own.most or waits or own.transfer or own.overlap is not None
            ),
            onward=onward,
            may_finish=may_finish,
            terms=terms,
            gates=[term for term in terms if term in self.goals.gates],
        )
        if not may_finish:
            tails = (_least_added(node, other, mass) + other.tail for other in onward)
            node.tail = min(tails)
        return node

    def _formula(self, formula: ir.Formula | None) -> Formula:
        if formula is None:
            return Formula(0, 0, 0, 1, 0)
        per_mass = formula.per_amount and formula.per_amount / self.kilogram
        parts = formula.fixed, per_mass, formula.per_operator
        divisor = lcm(*(part.denominator for part in parts))
        fixed, for_mass, for_head = (part.numerator * divisor // part.denominator for part in parts)
        load = int(formula.load * self.kilogram) if formula.load else 0
        return Formula(fixed, for_mass, for_head, divisor, load)


def _least_added(node: RouteNode, onward: RouteNode, mass: int) -> int:
    """The least time from the end of a step to the end of the next."""
    if node.overlap_divisor:
        ahead = node.usual - overlap_of(node, node.usual)
        return max(onward.usual - ahead, overlap_of(node, onward.usual))
    wait = node.least_waits[onward.unit.index] if node.least_waits else node.least_wait
    return wait + seconds(node.transfer, mass, 0) + onward.usual
