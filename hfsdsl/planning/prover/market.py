"""A problem as the pricing kernels take it. Every time is rounded down to its cell."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import floor

from hfsdsl.models.preprocessing.heads_and_tails import BatchGroup
from hfsdsl.models.preprocessing.timed_networks import Node, TimedNetwork, first_end, first_start
from hfsdsl.plant.concepts.routes import largest_mass
from hfsdsl.plant.expressions import Kind, Term
from hfsdsl.plant.ir import PLANNING_RULES, Feature, Hold, StepHours
from hfsdsl.plant.problem import Problem
from hfsdsl.search.kernels.pricing import NONE, Delivery, Market, Need, Resource, Route, Stop

SUPPORTED = PLANNING_RULES - {Feature.OVERLAPS}
EVENTS = ("start", "end", "release")
CELL_COST = 1 << 16  # of an event that is one cell later, at the greatest weight


@dataclass(frozen=True)
class _Step:
    """All that the prices can tell of a step. Units with equal ones are one resource."""

    head: int
    length: int
    hours: StepHours
    down: tuple[tuple[int, int], ...]
    wait: int  # in working time, and then on the clock
    lag: int
    setup: int
    is_held: bool
    is_piped: bool
    pool: str
    heads: int
    costs: tuple[int, int, int]
    is_first: bool
    onward: tuple[str | None, ...]


class MarketMaker:
    """Leaves out batches under way, changeovers beyond the least, and most rules for people."""

    def __init__(
        self, problem: Problem, groups: Sequence[BatchGroup], term: Term, horizon: int
    ) -> None:
        self.problem, self.plant, self.term, self.horizon = problem, problem.plant, term, horizon
        self.groups = [group for group in groups if group.lot and group.fewest]
        self.products = {group.product for group in groups}
        self.heaviest = max((order.weight for order in self.plant.orders), default=Fraction(1))
        networks = dict.fromkeys(n for group in self.groups for n in group.timed_networks)
        self.steps = {n: {u: self._step(n, node) for u, node in n.nodes.items()} for n in networks}
        self.twin = self._twins()
        self.kinds = {
            network: tuple((u, step) for u, step in steps.items() if self.twin[u] == u)
            for network, steps in self.steps.items()
        }

    @property
    def stops(self) -> int:
        return sum(map(len, set(self.kinds.values())))

    @property
    def lengths(self) -> Iterator[int]:
        """The times that a cell had best divide."""
        for steps in self.steps.values():
            yield from (n for s in steps.values() for n in (s.length, s.wait, s.lag, s.setup))

    def _step(self, network: TimedNetwork, node: Node) -> _Step:
        unit, product, term = node.unit, network.product, self.term
        followers = (p for p in self.products if p in unit.time) if unit.setups.longest else ()
        crew = unit.crew if unit.crew and unit.crew.is_full and node.hours.runs.is_whole else None
        counts = term.kind is Kind.SUM and term.matches(unit.name, product)
        start, end, release = (CELL_COST * (counts and term.event == e) for e in EVENTS)
        down = self.plant.availability.forbidden(unit.name, 0, self.horizon)
        return _Step(
            node.head,
            node.shortest,
            node.hours,
            tuple((window.start, window.end) for window in down),
            node.wait,
            node.link.least.seconds if node.link.least else 0,
            min((unit.setups.between(product, other) for other in followers), default=0),
            node.link.holds_unit,
            node.link.hold is Hold.UNTIL_NEXT_ENDS,
            crew.pool if crew else "",
            crew.fewest if crew else 0,
            (start, end, release),
            unit.name in network.network.firsts,
            node.onward,
        )

    def _twins(self) -> Mapping[str, str]:
        """For each unit, the first of its stage that no batch can tell from it."""
        seen: dict[str, list[Hashable]] = defaultdict(list)
        for network, steps in self.steps.items():
            for unit, step in steps.items():
                seen[unit].append((network, step))
                for onward in filter(None, step.onward):
                    seen[onward].append((network, unit))
        firsts: dict[Hashable, str] = {}
        units = self.plant.units
        return {u: firsts.setdefault((units[u].stage, *each), u) for u, each in seen.items()}

    def market(self, cell: int, pulse: Callable[[], None]) -> Market:
        """Its last cell lies past the horizon, and stands for all later ones."""
        last = self.horizon // cell + 1
        tables = _Tables(self.problem, cell, last)

        def resource(capacity: int) -> Resource:
            return Resource(
                capacity, [0.0] * last, [0] * (last + 1), [0] * (last + 1), [0.0] * last
            )

        units = {unit: resource(count) for unit, count in Counter(self.twin.values()).items()}
        wanted = {step.pool for steps in self.steps.values() for step in steps.values()} - {""}
        pools = {name: resource(len(self.plant.pools[name].members)) for name in sorted(wanted)}
        nobody = resource(0)

        def stop(unit: str, step: _Step, places: Mapping[str, int]) -> Stop:
            pulse()
            return Stop(
                units[unit],
                pools.get(step.pool, nobody),
                step.heads,
                min(max(step.head, 0) // cell, last),
                step.is_first,
                None in step.onward,
                [places[onward] for onward in step.onward if onward and onward in places],
                tables.ends(step.length, step.hours, step.down),
                tables.ready(step.wait, step.lag),
                step.setup // cell,
                step.is_held,
                step.is_piped,
                *step.costs,
                [0] * (last + 1),
            )

        routes = {}
        for kind in dict.fromkeys(self.kinds.values()):
            places = {unit: place for place, (unit, _) in enumerate(kind)}
            stops = [stop(unit, step, places) for unit, step in kind]
            routes[kind] = Route(stops, [0] * (last + 1), [0] * (last + 1))
        of_network = {network: routes[kind] for network, kind in self.kinds.items()}
        arrivals = [[0] * (last + 1) for _ in range(max(map(len, routes)))]
        return Market(
            [*units.values(), *pools.values()],
            list(routes.values()),
            [self._delivery(group, of_network, cell, last) for group in self.groups],
            arrivals,
            [0] * (last + 1),
            [0] * (last + 1),
            last,
        )

    def _delivery(
        self, group: BatchGroup, routes: Mapping[TimedNetwork, Route], cell: int, last: int
    ) -> Delivery:
        needs = [
            Need(count, list(dict.fromkeys(routes[network] for network in networks)))
            for networks, count in Counter(self._choices(group)).items()
        ]
        order = group.order if group.lot and not group.lot.shares else None
        if self.term.kind is not Kind.TARDINESS or not order or not order.due:
            return Delivery(needs, last, 0)
        late_cost = floor(CELL_COST * order.weight / (self.heaviest or 1))
        return Delivery(needs, -(-order.due.seconds // cell), late_cost)

    def _choices(self, group: BatchGroup) -> Iterator[tuple[TimedNetwork, ...]]:
        """For each batch, from the largest down, the sizes that let the lot reach its amount."""
        amount, networks = group.lot and group.lot.amount, group.timed_networks
        masses = [
            largest_mass(self.plant, group.product, n.network) if amount else 0 for n in networks
        ]
        for larger in range(group.fewest):
            least = ((amount or 0) - larger * max(masses)) / (group.most - larger)
            enough = min(least, max(masses))
            yield tuple(n for n, mass in zip(networks, masses, strict=True) if mass >= enough)


class _Tables:
    """From one cell to another, by the calendar. Equal tables are made once."""

    def __init__(self, problem: Problem, cell: int, last: int) -> None:
        self.calendar, self.cell, self.last = problem.plant.calendar, cell, last
        self.ends, self.ready = cache(self._ends), cache(self._ready)

    def _later(self, seconds: int) -> list[int]:
        cells = min(seconds // self.cell, self.last)
        return [*range(cells, self.last), *[self.last] * (cells + 1)]

    def _by(self, time_after: Callable[[int], int]) -> list[int]:
        times = (time_after(at * self.cell) for at in range(self.last + 1))
        return [min(time // self.cell, self.last) for time in times]

    def _ends(self, length: int, hours: StepHours, down: Sequence[tuple[int, int]]) -> list[int]:
        ends = self._later(length)
        if not (hours.opens.is_whole and hours.runs.is_whole):
            ends = self._by(lambda at: first_end(hours, first_start(hours, at), length))
        for begin, end in ((max(at, 0) // self.cell for at in window) for window in down):
            for start in range(min(end, self.last) if begin < end else 0):
                ends[start] = NONE if max(start, begin) < ends[start] else ends[start]
        return ends

    def _ready(self, wait: int, lag: int) -> list[int]:
        calendar = self.calendar
        if not lag or not calendar.has_pauses:
            return self._later(wait)
        return self._by(lambda at: max(calendar.working(calendar.end_clock(at) + lag), at + wait))
