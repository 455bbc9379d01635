"""One planning run: what is still to make, and the state in which earlier work left the plant."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cached_property

from hfsdsl.plant import measure
from hfsdsl.plant.concepts.duties import STAFFING_DEPENDS_ON_TIMES, duties_of, duty_stretches
from hfsdsl.plant.concepts.routes import Network, networks
from hfsdsl.plant.concepts.stock import OpeningStock, draws_of, opening_stock, with_releases_settled
from hfsdsl.plant.expressions import SETUPS, Kind, Term
from hfsdsl.plant.ir import Order, Plant, Stock
from hfsdsl.plant.schedule import Batch, Duty, Plan, Setup

# When plans are compared, a step on another unit is as far off as one moved by this long.
UNIT_CHANGE_SECONDS = 3600

Score = tuple[Fraction, ...]


@dataclass(frozen=True)
class Lot:
    """Batches of one product that have yet to start: for an order, for several, or for stock.

    Together they reach `amount`. For orders, none of them could be left out and, where `fill`
    leaves a choice, they hold no more than their routes force them to. For stock, `amount` is only
    the least that the draws can need, and `fewest` may be zero.
    """

    # For shared batches or stock, a stand-in with just the dates that bind every batch. It has the
    # name of the first order that shares, or one of `Plant.stock_orders`.
    order: Order
    amount: Fraction | None  # before any yield; None for an order in batches
    fewest: int
    most: int
    shares: tuple[tuple[Order, Fraction], ...] = ()  # each order that shares, and what it lacks


@dataclass(frozen=True)
class UnitState:
    """How earlier work leaves a unit."""

    free: int = 0  # no new setup or step starts before this
    last: str | None = None
    # A setup already begun, and its product. It serves if the next batch has that product.
    prepared: tuple[str, Setup] | None = None
    used: tuple[int, ...] = ()  # since the last clean, for each of `Unit.cleaning`; empty if clean


@dataclass(frozen=True)
class Problem:
    """A plan for it holds the batches of `lots`, and those of `under_way` completed."""

    plant: Plant  # with just this run's orders
    lots: tuple[Lot, ...]
    # Batches with their steps so far, each owing at least one more. Under a `hold`, the latest
    # step still has its unit, and that unit's state is blank: the batch is its first.
    under_way: Plan = ()
    # Batches that count in the objective, the requirements and the balance, but cannot change.
    done: Plan = ()
    now: int = 0  # nothing new starts before this
    unit_states: Mapping[str, UnitState] = field(default_factory=dict)
    operators_free: Mapping[str, int] = field(default_factory=dict)
    previous: Plan = ()  # an older plan for the same work, to stay near
    # The batches of earlier rounds. Beyond the states, they count for stock, tools and `after`.
    earlier: Plan = ()
    earlier_orders: tuple[Order, ...] = ()

    def unit_state(self, unit: str) -> UnitState:
        """With `now` and the unit's own rules folded in."""
        rules = self.plant.units[unit]
        state = self.unit_states.get(unit, UnitState(last=rules.last))
        opens = rules.available_from.seconds if rules.available_from else 0
        return replace(state, free=max(state.free, opens, self.now, 0))

    def opening(self, unit: str, product: str) -> tuple[int, int]:
        """For a unit's first batch: when its setup may start, and how long that takes."""
        state = self.unit_state(unit)
        if state.prepared and state.prepared[0] == product:
            return max(state.free, state.prepared[1].end), 0
        return state.free, self.plant.units[unit].setups.between(state.last, product)

    def operator_from(self, name: str) -> int:
        arrives = self.plant.operators[name].available_from
        return max(self.operators_free.get(name, 0), arrives.seconds if arrives else 0, self.now, 0)

    @cached_property
    def lot_names(self) -> Mapping[str, str]:
        """For each order that shares batches, the name of its lot."""
        return {order.name: lot.order.name for lot in self.lots for order, _ in lot.shares}

    @cached_property
    def opening_stock(self) -> Mapping[str, OpeningStock]:
        """For each limited item that a recipe names. Batches under way have yet to enter it."""
        begun = tuple(replace(batch, order="") for batch in self.under_way)
        return opening_stock(self.plant, self.earlier + self.done + begun, self.now)

    @cached_property
    def order_ends(self) -> Mapping[str, int]:
        """For each order, the last end among its batches that cannot change."""
        ends: dict[str, int] = {}
        for batch in (b for b in self.earlier + self.done if b.steps and not b.is_scrapped):
            ends |= {name: max(ends.get(name, 0), batch.steps[-1].end) for name in batch.orders}
        return ends

    def whole(self, plan: Plan) -> Plan:
        """A plan after the batches that are done, whose units it may keep held for longer."""
        return with_releases_settled(self.plant, self.done, plan, self.now) + plan

    @cached_property
    def booked(self) -> tuple[Duty, ...]:
        """The duties that earlier rounds and begun steps have from `now` on; new work fits around.

        They are listed only where staffing depends on times. Elsewhere `operators_free` will do.
        """
        if self.plant.features.isdisjoint(STAFFING_DEPENDS_ON_TIMES):
            return ()
        duties = duty_stretches(self.plant, self.earlier + self.done + self.under_way, self.now)
        return tuple(duty for duty in duties if duty.operator in self.plant.operators)

    def networks(self, lot: Lot) -> tuple[Network, ...]:
        return tuple(n for n in self._networks[lot.order.product] if n.size or lot.amount is None)

    @cached_property
    def _networks(self) -> Mapping[str, tuple[Network, ...]]:
        products = {lot.order.product for lot in self.lots}
        return {product: networks(self.plant, product) for product in products}

    @cached_property
    def steps_made(self) -> Counter[tuple[str, date | None, str]]:
        """Steps that count towards the balance already, by pool, block and operator."""
        made: Counter[tuple[str, date | None, str]] = Counter()
        for batch in self.done + self.under_way:
            if (order := self.plant.order_named.get(batch.order)) is None:
                continue
            # A unit may have left the plant file since, and its crews with it.
            for step in (step for step in batch.steps if step.unit in self.plant.units):
                crews = self.plant.units[step.unit].crews
                duties = (duty for duty in duties_of(step) if duty.line < len(crews))
                made.update({(crews[d.line].pool, order.block, d.operator) for d in duties})
        return made

    @property
    def batch_count(self) -> int:
        return len(self.under_way) + sum(lot.fewest for lot in self.lots)

    def score(self, plan: Plan) -> Score:
        """Lower is better: the objective's levels, surplus, distance from `previous`, setups."""
        whole = self.whole(plan)
        return (
            *measure.objective(self.plant, whole),
            measure.term_value(Term(Kind.SURPLUS), self.plant, whole),
            Fraction(sum(_distance(old, new) for old, new in self.counterparts(plan))),
            measure.term_value(SETUPS, self.plant, whole),
        )

    def counterparts(self, plan: Plan) -> Iterator[tuple[Batch, Batch]]:
        """Pairs of an old and a new batch: by name if under way, else by order and start."""
        new = self.grouped(plan) if self.previous else {}
        for key, old in self.grouped(self.previous).items():
            yield from zip(old, new.get(key, ()), strict=False)

    def grouped(self, plan: Plan) -> Mapping[tuple[str, str], list[Batch]]:
        """Batches in order of start, by their lot and, if they are under way, their name."""
        begun = {batch.name for batch in self.under_way}
        groups = defaultdict(list)
        for batch in sorted(plan, key=lambda batch: batch.steps[0].start):
            lot = self.lot_names.get(batch.order, batch.order)
            groups[(batch.order, batch.name) if batch.name in begun else (lot, "")].append(batch)
        return groups


def receipts_left(problem: Problem, item: str) -> Fraction:
    """What further draws may take before they count against the surplus."""
    plant = problem.plant
    draws = (each for batch in problem.done + problem.under_way for each in draws_of(plant, batch))
    received = sum(receipt.amount for receipt in plant.stock.get(item, Stock()).receipts)
    return Fraction(max(received - sum(d.amount for name, d in draws if name == item), 0))


def stock_to_come(problem: Problem, item: str, fresh_at: int = 0) -> Fraction:
    """What new draws can count on without a new batch, if none is before this clock time."""
    plant, opening = problem.plant, problem.opening_stock[item]
    coming = (b for b in problem.under_way if b.order == plant.stock_orders.get(item))
    return (
        sum((s.left for s in opening.supplies if s.fresh_until >= fresh_at), Fraction(0))
        + sum(batch.good(plant) or 0 for batch in coming)
        - sum(draw.amount for draw in opening.draws)
    )


def _distance(old: Batch, new: Batch) -> int:
    by_stage = {step.stage: step for step in new.steps}
    return sum(
        abs(by_stage[step.stage].start - step.start) if step.stage in by_stage else 0
        for step in old.steps
    ) + UNIT_CHANGE_SECONDS * len({s.unit for s in old.steps} ^ {s.unit for s in new.steps})
