"""Pins: the routes that they leave, and the appointments that their starts make."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import accumulate
from math import ceil
from typing import NamedTuple

from hfsdsl.plant.concepts.routes import Network
from hfsdsl.plant.ir import Pin, Plant
from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.search.encoding.encoded_problem import EncodedProblem
from hfsdsl.search.kernels.records.hours import start_to_end_by
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Appointment, Job, RouteNode

PinnedUnits = frozenset[tuple[str, frozenset[str]]]  # stages, and where a step in each may be


class Place(NamedTuple):
    """What pins ask of one batch of a lot."""

    units: PinnedUnits
    name: str | None = None
    orders: tuple[str, ...] = ()  # that share, and that only batches on these units may serve


class Pins:
    """A problem's pins, by what they name."""

    def __init__(self, problem: Problem) -> None:
        self._begun = {batch.name for batch in problem.done + problem.under_way}
        self._by_order: dict[str, list[Pin]] = defaultdict(list)
        for pin in problem.plant.pins:
            self._by_order[pin.order].append(pin)

    def names(self, lot: Lot) -> list[str]:
        """The batches of a lot that are pinned by name."""
        names = dict.fromkeys(pin.batch for pin in self._of(orders_of(lot)))
        return [name for name in names if name and name not in self._begun]

    def places(
        self, lot: Lot, count: int, largest: Callable[[PinnedUnits], Fraction]
    ) -> list[Place]:
        """For each batch of a lot. Pinned orders that share get their own, if there are enough."""
        names, orders = self.names(lot), orders_of(lot)
        groups: dict[PinnedUnits, dict[str, Fraction]] = defaultdict(dict)
        for order, lacking in lot.shares:
            groups[self.units([order.name], None)][order.name] = lacking
        places = []
        for units, group in groups.items():
            own = tuple(group) if units else ()
            named = [name for name in names if name.rpartition("/")[0] in group]
            places += [Place(self.units(group, name), name, own) for name in named]
            needed = ceil(sum(group.values()) / largest(units)) if units else 0
            places += [Place(units, None, own)] * (needed - len(named))
        if len(groups) > 1 and len(places) <= count:
            places.sort(key=lambda place: place.name is None)
            return places + [Place(frozenset())] * (count - len(places))
        padded = [*names, *[None] * count][:count]
        return [Place(self.units(orders, name), name) for name in padded]

    def units(self, orders: Iterable[str], batch: str | None) -> PinnedUnits:
        pins = (pin for pin in self._of(orders) if pin.batch in (None, batch))
        return frozenset(item for pin in pins for item in pin.units.items())

    def _of(self, orders: Iterable[str]) -> Iterator[Pin]:
        return (pin for order in orders for pin in self._by_order.get(order, ()))


def orders_of(lot: Lot) -> list[str]:
    return [order.name for order, _ in lot.shares] or [lot.order.name]


def on_pinned_units(plant: Plant, network: Network, pinned: PinnedUnits, here: str = "") -> Network:
    """Only the links that keep to pinned units and skip no pinned stage. Dead ends may remain."""
    by_stage = [(plant.stage_index[stage], units) for stage, units in pinned]

    def index(unit: str) -> int:
        return plant.stage_index[plant.units[unit].stage]

    def may_go(after: int, unit: str | None) -> bool:
        last = index(unit) if unit else len(plant.stages)
        return all(unit in units for stage, units in by_stage if after < stage <= last)

    if not pinned:
        return network
    firsts = tuple(name for name in network.firsts if here or may_go(NOTHING, name))
    onward: dict[str, tuple[str | None, ...]] = {}
    reached: set[str | None] = set(firsts)
    for name, targets in network.onward.items():
        if name in reached:
            onward[name] = tuple(target for target in targets if may_go(index(name), target))
            reached.update(onward[name])
    return Network(network.size, firsts, onward)


def add_appointments(encoded: EncodedProblem) -> None:
    """Gives the jobs their pinned starts, and the shop an appointment for each."""
    problem, shop = encoded.problem, encoded.shop
    starts: dict[Job, dict[int, int]] = defaultdict(dict)
    for pin, job in _timed_pins(encoded):
        assert pin.at is not None
        stage = problem.plant.stage_index[pin.stage] if pin.stage else NOTHING
        if job.origin is not shop.blank and stage <= job.origin.stage:
            continue
        if stage == NOTHING:
            job.earliest = max(job.earliest, pin.at)
            job.latest_start = min(job.latest_start, pin.at)
        else:
            step = job.steps[stage]
            step.earliest_start = max(step.earliest_start, pin.at)
            step.latest_start = min(step.latest_start, pin.at)
        job.is_needed = job.may_be_called = True
        starts[job][stage] = pin.at
    timed = [pair for job, times in starts.items() for pair in _appointments(encoded, job, times)]
    shop.appointments = [each for _, each in sorted(timed, key=lambda pair: pair[0])]
    shop.calls = list(shop.appointments)
    backwards = shop.appointments[::-1]
    for each, since in zip(backwards, accumulate([a.since for a in backwards], min), strict=True):
        each.since = since


def _timed_pins(encoded: EncodedProblem) -> Iterator[tuple[Pin, Job]]:
    """Each pin with a start, and its job. For an order, that job is made to lead the others."""
    problem, jobs = encoded.problem, encoded.shop.jobs
    pins = [pin for pin in problem.plant.pins if pin.at is not None]
    named = {name: jobs[index] for index, name in encoded.names.items()}
    of_batches = [(pin, named[pin.batch]) for pin in pins if pin.batch in named]
    yield from of_batches
    leaders: dict[Job, Pin] = {job: pin for pin, job in of_batches}
    for pin in (pin for pin in pins if pin.batch is None):
        begun = [batch for batch in problem.done + problem.under_way if pin.order in batch.orders]
        if first := min(begun, key=lambda batch: batch.steps[0].start, default=None):
            yield from [(pin, named[first.name])] if first.name in named else ()
            continue
        lot = problem.lot_names.get(pin.order, pin.order)
        own = [job for job, order in zip(jobs, encoded.orders, strict=True) if order == lot]
        own = [job for job in own if job.origin is encoded.shop.blank]
        times = {job: other.at or 0 for other, job in of_batches if other.order == pin.order}
        at = pin.at or 0
        if own and own[0].order.shares:
            yield pin, _lead_shared(encoded, pin, own, leaders)
            continue
        # A batch that is pinned to start no later must be the first, and one pinned later cannot.
        if leader := min(own, key=lambda j: (not j.is_used, times.get(j, at + 0.5)), default=None):
            for job in own:
                job.leader, job.is_plain = leader, False
            yield pin, leader


def _lead_shared(
    encoded: EncodedProblem, pin: Pin, jobs: Sequence[Job], leaders: dict[Job, Pin]
) -> Job:
    """The job that serves a pinned order first. Pins that agree may have the same one."""
    share = encoded.records[pin.order]

    def mismatch(job: Job) -> tuple[bool, bool, int]:
        other = leaders.get(job)
        agrees = other and (other.at == pin.at and other.units == pin.units)
        is_barred = share.is_pinned != (share in job.reserved_for)
        return not job.is_used, is_barred, 1 if other is None else 0 if agrees else 2

    if share.leader == NOTHING:
        job = min(jobs, key=mismatch)
        share.leader, leaders[job], job.order.has_waits = job.index, pin, True
        job.owns += [share] * (share not in job.owns)
    return encoded.shop.jobs[share.leader]


def _appointments(
    encoded: EncodedProblem, job: Job, times: dict[int, int]
) -> Iterator[tuple[tuple[int, int], Appointment]]:
    """Each covers the steps since the job's appointment before it, timed backwards."""
    graphs = job.graphs or [job.graph]
    units, after = list(encoded.problem.plant.units.values()), job.origin.stage
    for stage, at in sorted(times.items()):
        latest: dict[RouteNode, int] = {}
        for graph in graphs:
            for node in reversed(graph.nodes):
                if node.unit.stage == stage or (stage == NOTHING and node in graph.firsts):
                    latest[node] = at
                elif after < node.unit.stage < stage:
                    next_start = max((latest.get(other, 0) for other in node.onward), default=0)
                    end = next_start - node.least_wait
                    latest[node] = min(start_to_end_by(node.unit.work.runs, end, node.usual), at)
        free_by, since = [NEVER] * len(units), at
        for node, start in latest.items():
            unit = node.unit
            free_by[unit.index], unit.is_reserved = min(free_by[unit.index], start), True
            longest = max([units[unit.index].setups.longest, *(c.seconds for c in unit.cleaning)])
            since = min(since, start_to_end_by(unit.setup.runs, start, longest))
        after = min(node.unit.stage for node in latest) if stage == NOTHING else stage
        yield (at, after), _appointment(job, after, free_by, list(latest), at, since)


def _appointment(
    job: Job, stage: int, free_by: list[int], nodes: Sequence[RouteNode], at: int, since: int
) -> Appointment:
    length = max((node.usual for node in nodes if free_by[node.unit.index] == at), default=0)
    has_crews = any(node.unit.seats for node in nodes)
    return Appointment(job, stage, free_by, min(free_by), at + length, has_crews, since)
