"""From a problem to a shop, with sizes that meet the demand and a sensible first sequence."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from hfsdsl.plant.problem import Lot, Problem
from hfsdsl.plant.routes import network_after
from hfsdsl.plant.schedule import Batch
from hfsdsl.search.encoding.calendars import HoursBuilder
from hfsdsl.search.encoding.claims import add_bookings, add_loans
from hfsdsl.search.encoding.encoded_problem import EncodedProblem, paired
from hfsdsl.search.encoding.equipment import UnitBuilder
from hfsdsl.search.encoding.objective import Goals
from hfsdsl.search.encoding.pins import (
    PinnedUnits,
    Pins,
    add_appointments,
    on_pinned_units,
    orders_of,
)
from hfsdsl.search.encoding.route_graphs import RouteGraphBuilder
from hfsdsl.search.encoding.teams import staff_of
from hfsdsl.search.kernels import shop as records
from hfsdsl.search.kernels.shop import NEVER, NOTHING, Job, Order, RouteGraph, Shop, Step
from hfsdsl.search.kernels.timetabling.links import note_link


class NoRoute(Exception):
    """A batch has nowhere to go, so there is no plan to look for."""


def encode(problem: Problem, *, round_robin: bool = False) -> EncodedProblem:
    encoded = _Builder(problem, round_robin).encoded()
    _note_previous(encoded)
    add_bookings(encoded)
    add_loans(encoded)
    add_appointments(encoded)
    shop = encoded.shop
    shop.sequence[: shop.length] = [job.steps[-1] for job in sorted(shop.jobs, key=_urgency)]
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


def room_for(lot: Lot) -> int:
    """How many batches the search may give an order."""
    return min(lot.most, 2 * lot.fewest + 4)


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
        self.kilogram = lcm(*(kg.denominator for kg in _masses(problem)))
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
        self.ended: dict[str, int] = defaultdict(int)
        for batch in problem.done + problem.under_way:
            self.ended[batch.order] = max(self.ended[batch.order], batch.steps[-1].end)

    def encoded(self) -> EncodedProblem:
        orders = {lot.order.name: self._order(lot.order.name) for lot in self.problem.lots}
        for batch in self.problem.under_way:
            if batch.order not in orders:
                orders[batch.order] = self._order(batch.order)
            self._add_under_way(batch, orders[batch.order])
        for lot in self.problem.lots:
            self._add_lot(lot, orders[lot.order.name])
        steps = [step for job in self.jobs for step in job.steps]
        shop = Shop(
            clock=self.tables.clock(),
            units=list(self.units.values()),
            orders=list(orders.values()),
            jobs=self.jobs,
            steps=steps,
            blank=self.blank,
            terms=self.goals.terms,
            levels=self.goals.levels,
            requirements=self.goals.requirements,
            gates=self.goals.gates,
            kilogram=self.kilogram,
            values=[0.0] * (len(self.goals.levels) + 1),
            sequence=list(steps),
            length=len(self.jobs),
            marks=[0] * (len(steps) + 1),
            placed=list(steps),
            waiting=list(steps),
        )
        units = {name: unit.index for name, unit in self.units.items()}
        members, products = self.staff.members, list(self.products)
        return EncodedProblem(
            self.problem, shop, members, self.order_names, products, units, self.names
        )

    def _order(self, name: str) -> Order:
        order = self.plant.order_named.get(name)
        return Order(
            mass=NOTHING,
            fewest=0,
            graphs=[],
            due=order.due.seconds if order and order.due else NEVER,
            deadline=order.deadline.seconds if order and order.deadline else NEVER,
            latest_start=order.deadline.latest_start if order and order.deadline else NEVER,
            weight=float(order.weight) if order else 0.0,
            ended=self.ended[name],
            jobs=[],
        )

    def _add_job(self, name: str, order: Order, product: str, graph: RouteGraph, mass: int) -> Job:
        source, stages = self.plant.order_named.get(name), len(self.plant.stages)
        block = self.blocks.index(source.block) if source else len(self.blocks) - 1
        number, index = self.products[product], len(self.jobs)
        steps = [Step(index * stages + stage, stage, number) for stage in range(stages)]
        earliest = max(source.earliest, self.problem.now) if source else self.problem.now
        job = Job(index, order, number, block, earliest, graph, mass, True, steps, graphs=[])
        job.origin, job.latest, job.leader = self.blank, self.blank, job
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
        """The fewest batches: the largest there are, and a last one that is just large enough."""
        names = self.pins.names(lot)
        order.graphs, order.fewest = self._graphs(lot, None), lot.fewest
        left = order.mass = NOTHING if lot.amount is None else int(lot.amount * self.kilogram)
        jobs = []
        for number in range(room_for(lot)):
            name = names[number] if number < len(names) else None
            graphs = self._graphs(lot, name) if name else order.graphs
            graph = next((graph for graph in graphs if graph.high >= left > 0), graphs[-1])
            mass = graph.low if lot.amount is None else graph.high
            job = self._add_job(lot.order.name, order, lot.order.product, graph, mass)
            job.graphs, job.is_needed = graphs, name is not None
            job.is_used = number < lot.fewest or job.is_needed or left > 0
            if name:
                job.salt, self.names[job.index] = _salt(job.index), name
            if job.is_used:
                jobs.append(job)
                left -= mass
        if left > 0:
            raise NoRoute
        for job in reversed(jobs if lot.amount else ()):
            cut = min(-left // self.kilogram * self.kilogram, job.mass - job.graph.low)
            job.mass, left = job.mass - cut, left + cut

    def _graphs(self, lot: Lot, batch: str | None) -> list[RouteGraph]:
        """For a batch of a lot, by rising size."""
        product, pinned = lot.order.product, self.pins.units(orders_of(lot), batch)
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
        origin = job.origin = job.latest = Step(NOTHING, node.unit.stage, job.product)
        origin.job, origin.node, origin.before, origin.earlier = job, node, self.blank, self.blank
        origin.start, origin.end, origin.release = given.start, given.end, given.end
        calendar, runs = self.plant.calendar, self.plant.availability.on(given.unit).runs
        origin.length = runs.between(given.start, given.end)
        origin.ready = given.end
        if node.has_link:
            note_link(self.tables.clock(), origin, given.end_clock(calendar))
        is_held = node.unit.hold != records.FREES
        node.terms = [term for term in node.terms if is_held and term.event == records.RELEASE]
        if is_held:
            origin.release, node.unit.last = NEVER, origin


def _masses(problem: Problem) -> set[Fraction]:
    capacities = (kg for unit in problem.plant.units.values() for kg in unit.capacity.values())
    wanted = (lot.amount for lot in problem.lots)
    loads = (time.load for unit in problem.plant.units.values() for time in unit.time.values())
    return set(
        filter(None, (*capacities, *loads, *wanted, *(batch.amount for batch in problem.under_way)))
    )


def _salt(number: int) -> int:
    return (number + 1) * 2_654_435_761 % 2**31


def _blank(units: Mapping[str, records.Unit]) -> Step:
    blank = Step(NOTHING, NOTHING, NOTHING)
    for unit in units.values():
        unit.last = unit.following = blank
    return blank


def _urgency(job: Job) -> tuple[float, ...]:
    """Batches under way go first, then those pinned in time. The rest go by date, or mixed."""
    if job.origin.stage != NOTHING:
        return 0, job.origin.expires, -job.origin.stage, job.origin.ready
    order = job.order
    share = (job.index - order.jobs[0].index + 0.5) / len(order.jobs)
    if job.may_be_called:
        return 1, 0, min(job.latest_start, *(step.latest_start for step in job.steps))
    return 2, job.earliest, min(order.deadline, order.due), share, job.salt
