"""From a problem to a shop, with sizes that meet the demand and a sensible first sequence."""

from collections import defaultdict
from collections.abc import Mapping
from fractions import Fraction
from math import lcm

from hfsdsl.plant.problem import Need, Problem
from hfsdsl.plant.routes import network_after
from hfsdsl.plant.schedule import Batch
from hfsdsl.search.equipment import clock_of, units_of
from hfsdsl.search.goals import Goals
from hfsdsl.search.kernels import shop as records
from hfsdsl.search.kernels.shop import NEVER, NOTHING, Job, Order, Shop, Step, Way
from hfsdsl.search.kernels.staffing import LOOKBACK
from hfsdsl.search.layout import Layout, paired
from hfsdsl.search.teams import staff_of
from hfsdsl.search.ways import WayMaker


class NoRoute(Exception):
    """A batch has nowhere to go, so there is no plan to look for."""


def layout_of(problem: Problem, *, by_turns: bool = False) -> Layout:
    layout = _Builder(problem, by_turns).layout()
    _note_previous(layout)
    return layout


def _note_previous(layout: Layout) -> None:
    plant = layout.problem.plant
    for jobs, batches in paired(layout, layout.problem.previous):
        for job, batch in zip(jobs, batches, strict=False):
            job.has_past = True
            for old in batch.steps:
                if old.unit in layout.units:
                    step = job.steps[plant.stage_index[plant.units[old.unit].stage]]
                    step.old_unit, step.old_start = layout.units[old.unit], old.start


def room_for(need: Need) -> int:
    """How many batches the search may give an order."""
    return min(need.most, 2 * need.fewest + 4)


class _Builder:
    def __init__(self, problem: Problem, by_turns: bool) -> None:
        self.problem, self.plant = problem, problem.plant
        plant = problem.plant
        in_play = [need.order.product for need in problem.needs]
        in_play += [batch.product for batch in problem.under_way]
        in_play += filter(None, (problem.unit_state(name).last for name in plant.units))
        self.products = {name: number for number, name in enumerate(dict.fromkeys(in_play))}
        # A batch of a cancelled order counts in no block's balance, so it gets a block to itself.
        self.blocks = [*dict.fromkeys(order.block for order in plant.orders), None]
        self.kilogram = lcm(*(kg.denominator for kg in _masses(problem)))
        job_count = len(problem.under_way) + sum(map(room_for, problem.needs))
        self.staff = staff_of(problem, self.blocks, job_count, by_turns)
        self.units = units_of(problem, self.products, self.staff.pools)
        self.goals = Goals(problem, self.kilogram)
        self.maker = WayMaker(plant, self.units, self.goals, self.kilogram)
        self.blank = _blank(self.units)
        self.ways: dict[tuple[str, bool], list[Way]] = {}
        self.jobs: list[Job] = []
        self.order_names: list[str] = []
        self.ended: dict[str, int] = defaultdict(int)
        for batch in problem.done + problem.under_way:
            self.ended[batch.order] = max(self.ended[batch.order], batch.steps[-1].end)

    def layout(self) -> Layout:
        orders = {need.order.name: self._order(need.order.name) for need in self.problem.needs}
        for batch in self.problem.under_way:
            if batch.order not in orders:
                orders[batch.order] = self._order(batch.order)
            self._add_under_way(batch, orders[batch.order])
        for need in self.problem.needs:
            self._add_need(need, orders[need.order.name])
        steps = [step for job in self.jobs for step in job.steps]
        sequence = [job.steps[-1] for job in sorted(self.jobs, key=_urgency)]
        shop = Shop(
            clock=clock_of(self.problem),
            units=list(self.units.values()),
            teams=self.staff.teams,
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
            sequence=sequence + steps[len(sequence) :],
            length=len(sequence),
            marks=[0] * (len(steps) + 1),
            placed=list(steps),
            waiting=list(steps),
            nearby=[0] * LOOKBACK,
        )
        units = {name: unit.index for name, unit in self.units.items()}
        members, products = self.staff.members, list(self.products)
        return Layout(self.problem, shop, members, self.order_names, products, units)

    def _order(self, name: str) -> Order:
        order = self.plant.order_named.get(name)
        return Order(
            mass=NOTHING,
            fewest=0,
            ways=[],
            due=order.due.seconds if order and order.due else NEVER,
            deadline=order.deadline.seconds if order and order.deadline else NEVER,
            latest_start=order.deadline.latest_start if order and order.deadline else NEVER,
            weight=float(order.weight) if order else 0.0,
            ended=self.ended[name],
            jobs=[],
        )

    def _add_job(self, name: str, order: Order, product: str, way: Way, mass: int) -> Job:
        source, stages = self.plant.order_named.get(name), len(self.plant.stages)
        block = self.blocks.index(source.block) if source else len(self.blocks) - 1
        number, index = self.products[product], len(self.jobs)
        steps = [Step(index * stages + stage, stage, number) for stage in range(stages)]
        earliest = max(source.earliest, self.problem.now) if source else self.problem.now
        job = Job(index, order, number, block, earliest, way, mass, is_used=True, steps=steps)
        job.origin = job.latest = self.blank
        for step in steps:
            step.job, step.stop, step.before, step.earlier = (
                job,
                way.firsts[0],
                self.blank,
                self.blank,
            )
        job.salt = order.jobs[0].salt if order.jobs and not self.problem.previous else _salt(index)
        order.jobs.append(job)
        self.jobs.append(job)
        self.order_names.append(name)
        return job

    def _add_need(self, need: Need, order: Order) -> None:
        """The fewest batches: the largest there are, and a last one that is just large enough."""
        product = need.order.product
        key = product, need.kg is None
        if key not in self.ways:
            networks = self.problem.networks(need)
            ways = (way for network in networks for way in self.maker.ways(product, network))
            self.ways[key] = sorted(ways, key=lambda way: way.high)
            for index, way in enumerate(self.ways[key]):
                way.index = index
        order.ways, order.fewest = self.ways[key], need.fewest
        if not order.ways:
            raise NoRoute
        left = order.mass = NOTHING if need.kg is None else int(need.kg * self.kilogram)
        jobs = []
        for number in range(room_for(need)):
            way = next((way for way in order.ways if way.high >= left > 0), order.ways[-1])
            mass = way.low if need.kg is None else way.high
            jobs.append(self._add_job(need.order.name, order, product, way, mass))
            jobs[-1].is_used = number < need.fewest
            left -= mass if number < need.fewest else 0
        for job in reversed(jobs[: need.fewest] if need.kg else ()):
            cut = min(-left // self.kilogram * self.kilogram, job.mass - job.way.low)
            job.mass, left = job.mass - cut, left + cut

    def _add_under_way(self, batch: Batch, order: Order) -> None:
        network, given = network_after(self.plant, batch), batch.steps[-1]
        if not network.firsts:
            raise NoRoute
        stop, way = self.maker.onward(batch.product, network, given.unit)
        job = self._add_job(batch.order, order, batch.product, way, way.low)
        job.earliest = self.problem.now
        origin = job.origin = job.latest = Step(NOTHING, stop.unit.stage, job.product)
        origin.job, origin.stop, origin.before, origin.earlier = job, stop, self.blank, self.blank
        origin.start, origin.end, origin.release = given.start, given.end, given.end
        calendar = self.plant.calendar
        ended = calendar.end_clock(given.end, given.start)
        origin.ready = max(given.end, calendar.working(ended + stop.least_wait))
        origin.expires = NEVER if stop.most_wait == NEVER else ended + stop.most_wait
        is_held = stop.unit.hold != records.FREES
        stop.terms = [term for term in stop.terms if is_held and term.event == records.RELEASE]
        if is_held:
            origin.release, stop.unit.last = NEVER, origin


def _masses(problem: Problem) -> set[Fraction]:
    capacities = (kg for unit in problem.plant.units.values() for kg in unit.capacity.values())
    wanted = (need.kg for need in problem.needs)
    return set(filter(None, (*capacities, *wanted, *(batch.kg for batch in problem.under_way))))


def _salt(number: int) -> int:
    return (number + 1) * 2_654_435_761 % 2**31


def _blank(units: Mapping[str, records.Unit]) -> Step:
    blank = Step(NOTHING, NOTHING, NOTHING)
    for unit in units.values():
        unit.last = unit.following = blank
    return blank


def _urgency(job: Job) -> tuple[float, ...]:
    """Batches under way go first. The rest go by their dates, and else well mixed."""
    if job.origin.stage != NOTHING:
        return 0, job.origin.expires, -job.origin.stage, job.origin.ready
    order = job.order
    share = (job.index - order.jobs[0].index + 0.5) / len(order.jobs)
    return 1, job.earliest, min(order.deadline, order.due), share, job.salt
