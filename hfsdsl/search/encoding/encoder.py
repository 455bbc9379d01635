"""From a problem to a shop, with sizes that meet the demand and a sensible first sequence."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from functools import partial
from math import ceil

from hfsdsl.plant.concepts.routes import network_after
from hfsdsl.plant.concepts.stock import lines_ahead
from hfsdsl.plant.ir import Feature
from hfsdsl.plant.problem import Lot, Problem, stock_to_come
from hfsdsl.plant.schedule import Batch
from hfsdsl.search.encoding.demand.first_sequence import by_urgency, with_suppliers
from hfsdsl.search.encoding.demand.first_sizes import fill, room_for
from hfsdsl.search.encoding.demand.orders import OrderBook
from hfsdsl.search.encoding.demand.stock import add_stock
from hfsdsl.search.encoding.encoded_problem import EncodedProblem, paired, whole_scale
from hfsdsl.search.encoding.objective import Goals
from hfsdsl.search.encoding.pins import (
    PinnedUnits,
    Pins,
    add_appointments,
    on_pinned_units,
)
from hfsdsl.search.encoding.resources.calendars import HoursBuilder
from hfsdsl.search.encoding.resources.claims import add_bookings, add_loans
from hfsdsl.search.encoding.resources.equipment import UnitBuilder
from hfsdsl.search.encoding.resources.teams import staff_of
from hfsdsl.search.encoding.route_graphs import RouteGraphBuilder
from hfsdsl.search.kernels.records import shop as records
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Job, Order, RouteGraph, Shop, Step
from hfsdsl.search.kernels.timetabling.links import note_link

MATERIALS = {Feature.RECIPES, Feature.SHARED_BATCHES, Feature.PRECEDENCES}


class NoRoute(Exception):
    """A batch has nowhere to go, so there is no plan to look for."""


def encode(problem: Problem, *, round_robin: bool = False) -> EncodedProblem:
    encoded = _Builder(problem, round_robin).encoded()
    _note_previous(encoded)
    add_bookings(encoded)
    add_loans(encoded)
    add_appointments(encoded)
    shop = encoded.shop
    jobs = by_urgency(shop)
    if shop.has_materials:
        add_stock(encoded, jobs)
    shop.sequence[: shop.length] = [job.steps[-1] for job in with_suppliers(shop, jobs)]
    return encoded


def _note_previous(encoded: EncodedProblem) -> None:
    plant = encoded.problem.plant
    for jobs, batches in paired(encoded, encoded.problem.previous):
        for job, batch in zip(jobs, batches, strict=False):
            job.has_past = True
            for old in batch.steps:
                if old.unit in encoded.units:
                    step = job.steps[plant.stage_index[plant.units[old.unit].stage]]
                    step.old_unit, step.old_start = encoded.units[old.unit], old.start


class _Builder:
    """Builds the kernels' records for one problem."""

    def __init__(self, problem: Problem, round_robin: bool) -> None:
        self.problem, self.plant = problem, problem.plant
        plant = problem.plant
        in_play = [lot.order.product for lot in problem.lots]
        in_play += [batch.product for batch in problem.under_way]
        in_play += filter(None, (problem.unit_state(name).last for name in plant.units))
        self.products = {name: number for number, name in enumerate(dict.fromkeys(in_play))}
        # A batch of a cancelled order counts in no block's balance, so it gets a block to itself.
        self.blocks = [*dict.fromkeys(order.block for order in plant.orders), None]
        has_fill = any(unit.fill for unit in plant.units.values())
        self.kilogram = whole_scale(_masses(problem) | ({Fraction(1)} if has_fill else set()))
        self.tables = HoursBuilder(plant.calendar)
        self.staff = staff_of(problem, self.blocks, self.tables, round_robin)
        self.units = UnitBuilder(problem, self.products, self.staff, self.tables).units()
        self.cleaning_rules = max(len(unit.cleaning) for unit in self.units.values())
        self.pins = Pins(problem)
        self.goals = Goals(problem, self.kilogram)
        self.maker = RouteGraphBuilder(plant, self.units, self.goals, self.kilogram)
        self.blank = _blank(self.units)
        self.graphs: dict[tuple[str, bool, PinnedUnits], list[RouteGraph]] = {}
        self.jobs: list[Job] = []
        self.order_names: list[str] = []
        self.names: dict[int, str] = {}
        self.book = OrderBook(problem)
        self.drawn: dict[str, Fraction] = defaultdict(Fraction)

    def encoded(self) -> EncodedProblem:
        for batch in self.problem.under_way:
            self._add_under_way(batch, self.book.for_batch(batch))
        orders = [self.book.for_lot(lot, self.kilogram) for lot in self.problem.lots]
        for lot, order in zip(self.problem.lots, orders, strict=True):
            self._add_lot(lot, order)
        steps = [step for job in self.jobs for step in job.steps]
        shop = Shop(
            clock=self.tables.clock(),
            units=list(self.units.values()),
            orders=list(dict.fromkeys([*orders, *(job.order for job in self.jobs)])),
            jobs=self.jobs,
            steps=steps,
            blank=self.blank,
            terms=self.goals.terms,
            levels=self.goals.levels,
            requirements=self.goals.requirements,
            gates=self.goals.gates,
            kilogram=ceil(self.kilogram),
            values=[0.0] * (len(self.goals.levels) + 1),
            sequence=list(steps),
            length=len(self.jobs),
            marks=[0] * (len(steps) + 1),
            placed=list(steps),
            waiting=list(steps),
            attempts=[0] * (len(steps) + 1),
            queues=[0] * (len(steps) + 1),
            has_materials=not self.plant.features.isdisjoint(MATERIALS),
            now=self.problem.now,
        )
        self.book.link(shop)
        units = {name: unit.index for name, unit in self.units.items()}
        members, products = self.staff.members, list(self.products)
        return EncodedProblem(
            self.problem,
            shop,
            members,
            self.order_names,
            products,
            units,
            self.names,
            self.book.named,
            self.kilogram,
        )

    def _add_job(self, name: str, order: Order, product: str, graph: RouteGraph, mass: int) -> Job:
        source, stages = self.plant.order_named.get(name), len(self.plant.stages)
        block = self.blocks.index(source.block) if source else len(self.blocks) - 1
        number, index = self.products[product], len(self.jobs)
        steps = [Step(index * stages + stage, stage, number) for stage in range(stages)]
        earliest = max(order.earliest, self.problem.now)
        job = Job(index, order, number, block, earliest, graph, mass, True, steps, graphs=[])
        job.origin, job.latest, job.leader = self.blank, self.blank, job
        job.good = float(self.plant.yield_of(product))
        job.is_plain = self.plant.features.isdisjoint(MATERIALS)
        for step in steps:
            step.job, step.node, step.before, step.earlier = (
                job,
                graph.firsts[0],
                self.blank,
                self.blank,
            )
            step.used = [0] * self.cleaning_rules if self.cleaning_rules else self.blank.used
        job.salt = order.jobs[0].salt if order.jobs and not self.problem.previous else _salt(index)
        order.jobs.append(job)
        self.jobs.append(job)
        self.order_names.append(name)
        return job

    def _add_lot(self, lot: Lot, order: Order) -> None:
        name, product = lot.order.name, lot.order.product
        is_for_stock = self.plant.is_for_stock(name)
        amount = self._to_cover(lot) if is_for_stock else lot.amount
        order.mass = NOTHING if amount is None else ceil(amount * self.kilogram)
        common = frozenset() if lot.shares else self.pins.units([name], None)
        order.graphs, order.fewest = self._graphs(lot, common), lot.fewest
        jobs = []
        for place in self.pins.places(
            lot, room_for(self.problem, lot), partial(self._largest, lot)
        ):
            graphs = self._graphs(lot, place.units)
            jobs.append(job := self._add_job(name, order, product, graphs[-1], 0))
            job.graphs, job.is_needed = graphs, bool(place.name or place.orders)
            job.reserved_for = [self.book.of(each) for each in place.orders]
            for share in job.reserved_for:
                share.is_pinned = True
            if job.is_needed:
                job.salt = _salt(job.index)
            if place.name:
                self.names[job.index] = place.name
                job.owns = [self.book.of(place.name.rpartition("/")[0])] if lot.shares else []
        is_enough = fill(order, jobs, ceil(self.kilogram), draws=product in self.plant.recipes)
        if not is_enough and not is_for_stock:
            raise NoRoute
        jobs = [job for job in jobs if job.is_used]
        total = Fraction(sum(job.mass for job in jobs), self.kilogram)
        for line in self.plant.recipes.get(lot.order.product, ()):
            self.drawn[line.item] += line.fixed * len(jobs) + line.per_amount * total

    def _to_cover(self, lot: Lot) -> Fraction:
        """What a lot for stock must hold, at the sizes that those before it were given."""
        item = lot.order.product
        lacking = self.drawn[item] - stock_to_come(self.problem, item)
        return max(lacking / self.plant.yield_of(item), lot.amount or Fraction(0))

    def _largest(self, lot: Lot, pinned: PinnedUnits) -> Fraction:
        """The most that a batch gives its orders."""
        mass = Fraction(self._graphs(lot, pinned)[-1].high, self.kilogram)
        return mass * self.plant.yield_of(lot.order.product)

    def _graphs(self, lot: Lot, pinned: PinnedUnits) -> list[RouteGraph]:
        """For a batch of a lot, by rising size."""
        product = lot.order.product
        key = product, lot.amount is None, pinned
        if key not in self.graphs:
            networks = (on_pinned_units(self.plant, n, pinned) for n in self.problem.networks(lot))
            graphs = (
                graph for network in networks for graph in self.maker.graphs(product, network)
            )
            self.graphs[key] = sorted(graphs, key=lambda graph: graph.high)
            for index, graph in enumerate(self.graphs[key]):
                graph.index = index
        if not self.graphs[key]:
            raise NoRoute
        return self.graphs[key]

    def _add_under_way(self, batch: Batch, order: Order) -> None:
        given, pinned = batch.steps[-1], self.pins.units(batch.orders, batch.name)
        network = on_pinned_units(self.plant, network_after(self.plant, batch), pinned, given.unit)
        if (found := self.maker.onward(batch.product, network, given.unit)) is None:
            raise NoRoute
        node, graph = found
        job = self._add_job(batch.order, order, batch.product, graph, graph.low)
        job.earliest, self.names[job.index] = self.problem.now, batch.name
        for line in lines_ahead(self.plant, batch):
            self.drawn[line.item] += line.amount(batch.amount)
        origin = job.origin = job.latest = Step(NOTHING, node.unit.stage, job.product)
        origin.job, origin.node, origin.before, origin.earlier = job, node, self.blank, self.blank
        origin.start, origin.end, origin.release = given.start, given.end, given.end
        calendar, runs = self.plant.calendar, self.plant.availability.on(given.unit).runs
        origin.length = runs.between(given.start, given.end)
        origin.ready = given.end
        if node.has_link:
            note_link(self.tables.clock(), origin, given.end_clock(calendar))
        is_held = node.hold != records.FREES
        node.terms = [
            term
            for term in node.terms
            if term.kind == records.WAITING or (is_held and term.event == records.RELEASE)
        ]
        if is_held:
            origin.release, node.unit.last = NEVER, origin


def _masses(problem: Problem) -> set[Fraction]:
    capacities = (kg for unit in problem.plant.units.values() for kg in unit.capacity.values())
    loads = (time.load for unit in problem.plant.units.values() for time in unit.time.values())
    return set(filter(None, (*capacities, *loads, *(batch.amount for batch in problem.under_way))))


def _salt(number: int) -> int:
    return (number + 1) * 2_654_435_761 % 2**31


def _blank(units: Mapping[str, records.Unit]) -> Step:
    blank = Step(NOTHING, NOTHING, NOTHING)
    for unit in units.values():
        unit.last = unit.following = blank
    return blank
