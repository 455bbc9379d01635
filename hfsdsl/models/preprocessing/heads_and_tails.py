"""What routes alone say about time: how early each step can be, and how long it must take."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf

from hfsdsl.models.preprocessing.dependencies import Dependencies, Heads
from hfsdsl.models.preprocessing.netting import top_down
from hfsdsl.models.preprocessing.timed_networks import Node, TimedNetwork, first_end, first_start
from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.concepts.routes import Network, Size, largest_mass, network_after, step_lengths
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.ir import PLANNING_RULES, Feature, Hold, Order, Stage, Unit
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.schedule import Batch, Step

# Every bound and every model builds on these times, and so supports no more than this.
SUPPORTED = PLANNING_RULES


@dataclass(frozen=True, eq=False)
class BatchGroup:
    """Batches that are alike before planning: those of one lot, or one batch under way."""

    name: str
    product: str
    order: Order | None  # None for stock, or if it was cancelled; a stand-in for a shared lot
    timed_networks: tuple[TimedNetwork, ...]
    lot: Lot | None = None
    begun: Batch | None = None
    orders: tuple[Order, ...] = ()  # all that it may serve
    is_for_stock: bool = False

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
        for name, choices in self.stages.items() if self.fewest else ():
            if not choices[0][1].stage.optional and not self.kept_step(name):
                yield choices


def groups(problem: Problem) -> list[BatchGroup]:
    """A problem's groups of batches: one for each batch under way, and then one for each lot."""
    timer, dependencies = _NetworkTimer(problem), Dependencies(problem)
    begun = [_under_way(timer, batch) for batch in problem.under_way]
    found = {}
    for lot in dependencies.lots():
        ways, name = timer.timed_networks(lot, dependencies), lot.order.name
        dependencies.record(lot, ways)
        own = () if problem.plant.is_for_stock(name) else (lot.order,)
        orders = tuple(order for order, _ in lot.shares) or own
        order = lot.order if own else None
        found[name] = BatchGroup(name, lot.order.product, order, ways, lot, None, orders, not own)
    for item in top_down(problem.plant):
        if group := found.get(problem.plant.stock_orders.get(item, "")):
            found[group.name] = _with_consumers(problem, group, [*begun, *found.values()])
    return begun + [found[lot.order.name] for lot in problem.lots]


def _under_way(timer: "_NetworkTimer", batch: Batch) -> BatchGroup:
    plant, product = timer.plant, batch.product
    way = timer.timed_network(product, network_after(plant, batch), {}, batch.steps[-1])
    orders = tuple(filter(None, map(plant.order_named.get, dict.fromkeys(batch.orders))))
    order, is_for_stock = plant.order_named.get(batch.order), plant.is_for_stock(batch.order)
    return BatchGroup(batch.name, product, order, (way,), None, batch, orders, is_for_stock)


def _with_consumers(
    problem: Problem, group: BatchGroup, others: Sequence[BatchGroup]
) -> BatchGroup:
    """If a lot for stock has no batch to spare, then some step of this run draws from each."""
    plant = problem.plant
    if group.most > group.fewest or problem.opening_stock[group.product].draws:
        return group
    consumers: dict[tuple[TimedNetwork, str], None] = {}
    for other in others:
        recipe = plant.recipes.get(other.product, ())
        lines = lines_ahead(plant, other.begun) if other.begun else recipe
        for stage in (line.stage for line in lines if line.item == group.product):
            for way in other.timed_networks:
                at_stage = (name for name, node in way.nodes.items() if node.stage.name == stage)
                consumers |= {
                    (way, unit): None for unit in (at_stage if stage else way.network.firsts)
                }
    drawing = min((way.nodes[unit].shortest for way, unit in consumers), default=0)

    def held(node: Node) -> Node:
        is_held = node.stage.hold_until_drawn and None in node.held
        return replace(node, held={**node.held, None: drawing}) if is_held else node

    ways = tuple(
        replace(way, nodes={u: held(n) for u, n in way.nodes.items()}, consumers=tuple(consumers))
        for way in group.timed_networks
    )
    return replace(group, timed_networks=ways)


class _NetworkTimer:
    """Works out the timed networks of a problem, each only once."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.plant = problem.plant
        self.known: dict[tuple[str, Size | None, Heads], TimedNetwork] = {}

    def timed_networks(self, lot: Lot, dependencies: Dependencies) -> tuple[TimedNetwork, ...]:
        product, timed_networks = lot.order.product, []
        for network in self._large_enough(lot):
            heads = dependencies.heads(lot, network.size)
            key = (product, network.size, heads)
            if key not in self.known:
                self.known[key] = self.timed_network(product, network, dict(heads))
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
        self,
        product: str,
        network: Network,
        heads: Mapping[str | None, int],
        kept: Step | None = None,
    ) -> TimedNetwork:
        size = network.size
        times = {name: self._lengths(name, product, size) for name in network.onward}
        arrival: dict[str | None, float] = defaultdict(lambda: inf)
        arrival.update(dict.fromkeys(network.firsts, heads.get(None, 0)))
        pumped_in = defaultdict(list, {name: [0] for name in network.firsts})
        nodes = {}
        for name, onward in network.onward.items():
            hours, leaving = self.plant.availability.on(name), link(self.plant, product, name)
            supplied = heads.get(self.plant.units[name].stage, 0)
            head = first_start(hours, max(int(arrival[name]), supplied, self._ready(name, product)))
            time, transfer = times[name], (min(pumped_in[name]), max(pumped_in[name]))
            if kept and kept.unit == name:
                head, time = kept.start, (kept.end - kept.start,) * 2
                advances = hours.runs.between(kept.start, kept.end)
            else:
                advances = time[0] + transfer[0]
            done_first = leaving.overlap_seconds(advances) if leaving.overlap else advances
            pumping = [
                leaving.transfer_seconds(n) for n in ((size.low, size.high) if size else [None])
            ]
            lags = {other: self._least_lag(product, name, other) for other in filter(None, onward)}
            overlap = time[0] + transfer[0] - done_first if leaving.overlap else 0
            held = dict.fromkeys(onward, 0)
            for other, lag in lags.items():
                ready = first_end(hours, head, done_first)
                ready = kept.end if kept and kept.unit == name and not leaving.overlap else ready
                arrival[other] = min(arrival[other], ready + lag)
                pumped_in[other] += pumping
                if leaving.holds_unit:
                    piped = times[other][0] * (leaving.hold is Hold.UNTIL_NEXT_ENDS)
                    held[other] = max(lag - overlap + min(pumping) + piped, 0)
            wait = min(lags.values(), default=0) - overlap
            unit, stage = self.plant.units[name], self.plant.stage_of(name)
            nodes[name] = Node(
                unit, stage, onward, head, time, transfer, hours, leaving, wait, held
            )
        depends = product in self.plant.recipes or Feature.PRECEDENCES in self.plant.features
        return TimedNetwork(product, network, nodes, depends)

    def _least_lag(self, product: str, unit: str, onward: str) -> int:
        """In working time: a lag may pass in a pause."""
        least = link(self.plant, product, unit, onward).least
        return least.seconds if least and not self.plant.calendar.has_pauses else 0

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
