"""What routes alone say about time: how early each step can be, and how long it must take."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf

from hfsdsl.plant.expressions import Event, Term
from hfsdsl.plant.ir import BASIC_RULES, Hold, Order, Stage, Unit
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.routes import Network, Size, largest_mass, network_after, step_lengths
from hfsdsl.plant.schedule import Batch, Step

# Every bound and every model builds on these times, and so supports no more than this.
SUPPORTED = BASIC_RULES


@dataclass(frozen=True)
class Node:
    """A step that a batch of one product and size may make. Times are seconds."""

    unit: Unit
    stage: Stage
    onward: tuple[str | None, ...]
    head: int  # its earliest start
    shortest: int
    longest: int
    wait: int  # the least working time before a next step
    held: Mapping[str | None, int]  # the least time from end to release, by where it goes next

    @property
    def stay(self) -> int:
        """The least time from start to release."""
        return self.shortest + min(self.held.values())

    def ageing(self, product: str) -> int:
        """The clock seconds that a batch must wait in the unit, beyond those that `stay` counts."""
        wait = self.stage.wait_at_least.get(product)
        is_held = self.stage.hold is not Hold.NONE and None not in self.onward and self.shortest
        return wait.seconds - self.wait if wait and is_held else 0

    def until(self, event: Event) -> int:
        return {"start": 0, "end": self.shortest, "release": self.stay}[event]


@dataclass(frozen=True, eq=False)
class TimedNetwork:
    product: str
    network: Network
    nodes: Mapping[str, Node]  # in stage order

    def leads(self, term: Term) -> Mapping[str | None, float]:
        """From each step's start, the least time to the batch's last event that a term matches.

        Minus infinity where the batch can finish without one.
        """
        if term not in self._leads:
            leads: dict[str | None, float] = {None: -inf}
            for name, node in reversed(list(self.nodes.items())):
                own = node.until(term.event) if term.matches(name, self.product) else -inf
                later = min(leads[other] for other in node.onward)
                leads[name] = max(own, node.shortest + node.wait + later)
            self._leads[term] = leads
        return self._leads[term]

    @cached_property
    def _leads(self) -> dict[Term, Mapping[str | None, float]]:
        return {}


@dataclass(frozen=True, eq=False)
class BatchGroup:
    """Batches that are alike before planning: those of one lot, or one batch under way."""

    name: str
    product: str
    order: Order | None  # None if it was cancelled
    timed_networks: tuple[TimedNetwork, ...]
    lot: Lot | None = None
    begun: Batch | None = None

    @property
    def key(self) -> tuple[str, str]:
        """Where `Problem.grouped` puts its batches."""
        return (self.begun.order, self.name) if self.begun else (self.name, "")

    @property
    def fewest(self) -> int:
        return self.lot.fewest if self.lot else 1

    @property
    def most(self) -> int:
        return self.lot.most if self.lot else 1

    @cached_property
    def stages(self) -> Mapping[str, list[tuple[TimedNetwork, Node]]]:
        """The steps that it may make, by stage, in no order."""
        stages = defaultdict(list)
        for timed_network in self.timed_networks:
            for node in timed_network.nodes.values():
                stages[node.stage.name].append((timed_network, node))
        return dict(stages)

    def kept_step(self, stage: str) -> Step | None:
        latest = self.begun.steps[-1] if self.begun else None
        return latest if latest and latest.stage == stage else None

    def must_visit(self, stage: Stage) -> bool:
        return not stage.optional or self.kept_step(stage.name) is not None

    def sure_steps(self) -> Iterator[list[tuple[TimedNetwork, Node]]]:
        """The choices in each stage where every batch has yet to make a step."""
        for name, choices in self.stages.items():
            if not choices[0][1].stage.optional and not self.kept_step(name):
                yield choices


def groups(problem: Problem) -> list[BatchGroup]:
    finder = _Finder(problem)
    begun = [
        BatchGroup(
            batch.name,
            batch.product,
            problem.plant.order_named.get(batch.order),
            (
                finder.timed_network(
                    batch.product, network_after(problem.plant, batch), 0, batch.steps[-1]
                ),
            ),
            begun=batch,
        )
        for batch in problem.under_way
    ]
    return begun + [
        BatchGroup(lot.order.name, lot.order.product, lot.order, finder.timed_networks(lot), lot)
        for lot in problem.lots
    ]


class _Finder:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.plant = problem.plant
        self.known: dict[tuple[str, Size | None, int], TimedNetwork] = {}

    def timed_networks(self, lot: Lot) -> tuple[TimedNetwork, ...]:
        product, earliest = lot.order.product, lot.order.earliest
        timed_networks = []
        for network in self._large_enough(lot):
            key = (product, network.size, earliest)
            if key not in self.known:
                self.known[key] = self.timed_network(product, network, earliest)
            timed_networks.append(self.known[key])
        return tuple(timed_networks)

    def _large_enough(self, lot: Lot) -> list[Network]:
        networks = self.problem.networks(lot)
        if lot.amount is None:
            return list(networks)
        masses = [largest_mass(self.plant, lot.order.product, n) for n in networks]
        least = lot.amount - (lot.most - 1) * max(masses)
        return [network for network, mass in zip(networks, masses, strict=True) if mass >= least]

    def timed_network(
        self, product: str, network: Network, earliest: int, kept: Step | None = None
    ) -> TimedNetwork:
        lengths = {name: self._lengths(name, product, network.size) for name in network.onward}
        arrival: dict[str | None, float] = defaultdict(lambda: inf)
        arrival.update(dict.fromkeys(network.firsts, earliest))
        nodes = {}
        for name, onward in network.onward.items():
            stage = self.plant.stage_of(name)
            head = max(int(arrival[name]), self._ready(name, product))
            shortest, longest = lengths[name]
            if kept and kept.unit == name:
                head, shortest, longest = kept.start, *[kept.end - kept.start] * 2
            # With shifts, a wait may pass in a pause.
            limit = None if self.plant.calendar.has_pauses else stage.wait_at_least.get(product)
            wait = limit.seconds if limit else 0
            held = dict.fromkeys(onward, 0)
            for other in filter(None, onward):
                arrival[other] = min(arrival[other], head + shortest + wait)
                if stage.hold is not Hold.NONE:
                    piped = stage.hold is Hold.UNTIL_NEXT_ENDS
                    held[other] = wait + piped * lengths[other][0]
            unit = self.plant.units[name]
            nodes[name] = Node(unit, stage, onward, head, shortest, longest, wait, held)
        return TimedNetwork(product, network, nodes)

    def _lengths(self, name: str, product: str, size: Size | None) -> tuple[int, int]:
        unit = self.plant.units[name]
        least, longest = step_lengths(unit, product, size) if product in unit.time else (0, 0)
        return max(least, 0), longest

    def _ready(self, unit: str, product: str) -> int:
        """As the unit's first batch, or after one that takes it no longer to get ready for."""
        return min(sum(self.problem.opening(unit, product)), self._second_start[unit])

    @cached_property
    def _second_start(self) -> Mapping[str, int]:
        products = {lot.order.product for lot in self.problem.lots}
        products.update(batch.product for batch in self.problem.under_way)
        return {
            name: min(
                (
                    sum(self.problem.opening(name, product))
                    + self._fixed_part(unit, product) * (not self.problem.under_way)
                    for product in products & unit.time.keys()
                ),
                default=0,
            )
            for name, unit in self.plant.units.items()
        }

    def _fixed_part(self, unit: Unit, product: str) -> int:
        if unit.time[product].per_amount < 0:
            return 0
        return self._lengths(unit.name, product, None)[0]
