"""All that a run has to plan, and the problem of each of its rounds."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

from hfsdsl.planning.decomposition.lots import with_lots
from hfsdsl.planning.options import Batching
from hfsdsl.planning.state.frozen_work import FrozenWork
from hfsdsl.planning.state.resources import State, state_now
from hfsdsl.plant.ir import Feature, Pin, Plant
from hfsdsl.plant.problem import Problem
from hfsdsl.plant.schedule import Plan

Days = tuple[date | None, ...]  # the blocks of one round

# Under these, the state of the units and the operators does not tell a round all it must know.
NEEDS_EARLIER_BATCHES = frozenset(
    {Feature.RECIPES, Feature.TOOLS, Feature.CLEANING, Feature.PRECEDENCES}
)


@dataclass(frozen=True)
class EarlierWork:
    """What the rounds so far have planned, and the state in which it leaves the plant."""

    state: State
    batches: Plan = ()


@dataclass(frozen=True)
class Demand:
    """A plant's orders, less the work that has begun."""

    plant: Plant
    batching: Batching
    frozen_work: FrozenWork | None
    shares_by_day: bool = False  # even in a round of several blocks

    @cached_property
    def blocks(self) -> Days:
        days = {order.block for order in self.plant.orders}
        return tuple(sorted(days, key=lambda day: day or date.min)) or (None,)

    @cached_property
    def first_state(self) -> EarlierWork:
        return EarlierWork(state_now(self.plant, self.frozen_work) if self.frozen_work else State())

    @cached_property
    def at_once(self) -> Problem:
        """All blocks in one round."""
        return self.problem(self.blocks, self.first_state)

    @cached_property
    def shares_across_days(self) -> bool:
        """Whether planning the days in turn may take more batches than planning them together."""
        return any(len({order.block for order, _ in lot.shares}) > 1 for lot in self.at_once.lots)

    def state_after(self, earlier: EarlierWork, plan: Plan) -> EarlierWork:
        return EarlierWork(earlier.state.after(self.plant, plan), earlier.batches + plan)

    def rolling(self) -> list[Days]:
        """Blocks that have begun share the first round, as their work may be interleaved."""
        blocks, frozen_work = self.blocks, self.frozen_work
        if self._days_are_entangled:
            return [blocks]
        begun = frozen_work.begun if frozen_work else ()
        orders = (self.plant.order_named.get(name) for batch in begun for name in batch.orders)
        begun_days = {order.block for order in orders if order}
        first = max((n for n, day in enumerate(blocks) if day in begun_days), default=0) + 1
        return [blocks[:first], *((day,) for day in blocks[first:])]

    def batch_count(self, days: Days) -> int:
        """About how many batches these blocks have, for orders or under way."""
        under_way = len(self.at_once.under_way) if days[0] == self.blocks[0] else 0
        return under_way + sum(self._batch_counts[day] for day in days)

    def problem(self, days: Days, earlier: EarlierWork) -> Problem:
        plant, state, is_first = self.plant, earlier.state, days[0] == self.blocks[0]
        if days != self.blocks:
            orders = {order.name: order for order in plant.orders if order.block in days}
            pins = tuple(pin for pin in plant.pins if pin.order in orders)
            plant = replace(plant, orders=tuple(orders.values()), pins=pins)
        problem = Problem(plant, (), unit_states=state.units, operators_free=state.operators)
        frozen_work = self.frozen_work
        if frozen_work:
            done, under_way = (frozen_work.done, frozen_work.under_way) if is_first else ((), ())
            problem = replace(problem, under_way=under_way, done=done, now=frozen_work.now)
        if not is_first and self.plant.features & NEEDS_EARLIER_BATCHES:
            before = self.blocks[: self.blocks.index(days[0])]
            problem = replace(
                problem,
                earlier=(frozen_work.done if frozen_work else ()) + earlier.batches,
                earlier_orders=tuple(o for o in self.plant.orders if o.block in before),
            )
        problem = self._with_batches(problem)
        if days != self.blocks and (for_stock := self._stock_pins(problem)):
            plant = replace(plant, pins=plant.pins + for_stock)
            return self._with_batches(replace(problem, plant=plant))
        return problem

    def lacks_pinned(self, earlier: EarlierWork) -> bool:
        """Whether the rounds have made no batch of a name that is pinned."""
        made = (*(self.frozen_work.done if self.frozen_work else ()), *earlier.batches)
        return bool({pin.batch for pin in self.plant.pins} - {None, *(b.name for b in made)})

    def _with_batches(self, problem: Problem) -> Problem:
        problem = with_lots(problem, self.batching, by_day=self.shares_by_day)
        if self.frozen_work is None:
            return problem
        return replace(problem, previous=_previous(problem, self.frozen_work))

    def _stock_pins(self, problem: Problem) -> tuple[Pin, ...]:
        """Stock has no day, so a batch's pin goes to the first round that could give its name."""
        pins = [pin for pin in self.plant.pins if self.plant.is_for_stock(pin.order)]
        counts = Counter(b.order for b in problem.earlier + problem.done + problem.under_way)
        counts.update({lot.order.name: lot.most for lot in problem.lots})
        over = {batch.name for batch in problem.earlier + problem.done}
        own = {batch.name for batch in problem.under_way + problem.previous}

        def is_due(name: str) -> bool:
            order, _, number = name.rpartition("/")
            return name in own or (number.isdecimal() and int(number) <= counts[order])

        return tuple(p for p in pins if not p.batch or (p.batch not in over and is_due(p.batch)))

    @cached_property
    def _days_are_entangled(self) -> bool:
        """Whether a day's plan can depend on a later day's."""
        plant = self.plant
        place = {o.name: self.blocks.index(o.block) for o in plant.orders if len(self.blocks) > 1}
        waits = ((order.name, each.order) for order in plant.orders for each in order.after)
        waits_for_later = any(place.get(other, 0) > place.get(name, 0) for name, other in waits)
        starts_stock = any(
            pin.at is not None and not pin.batch and plant.is_for_stock(pin.order)
            for pin in plant.pins
        )
        return waits_for_later or starts_stock or Feature.HOLDS_UNTIL_DRAWN in plant.features

    @cached_property
    def _batch_counts(self) -> Mapping[date | None, int]:
        counts: Counter[date | None] = Counter()
        for lot in self.at_once.lots:
            total = sum(lacking for _, lacking in lot.shares)
            for order, lacking in lot.shares:
                counts[order.block] += -(-lot.fewest * lacking // total)
            if not lot.shares and not self.plant.is_for_stock(lot.order.name):
                counts[lot.order.block] += lot.fewest
        return counts


def _previous(problem: Problem, frozen_work: FrozenWork) -> Plan:
    """The old batches for a round's work. Of those for stock, it takes as many as it may make."""
    plant = problem.plant
    over = {batch.name for batch in frozen_work.done + problem.earlier}
    begun = {batch.name for batch in problem.under_way}
    room = Counter({lot.order.name: lot.most for lot in problem.lots})
    previous = []
    for batch in frozen_work.old:
        if batch.name in begun or (batch.name not in over and batch.order in plant.order_named):
            previous.append(batch)
        elif batch.name not in over and plant.is_for_stock(batch.order) and room[batch.order]:
            room[batch.order] -= 1
            previous.append(batch)
    return tuple(previous)
