"""The whole plant, and the facts that follow from it alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from functools import cached_property

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.expressions import Expression, Requirement, Term
from hfsdsl.plant.ir.availability import Availability
from hfsdsl.plant.ir.equipment import Unit
from hfsdsl.plant.ir.features import Feature, stated
from hfsdsl.plant.ir.materials import Ingredient, Measures, Stock, stock_orders
from hfsdsl.plant.ir.orders import Order, Pin
from hfsdsl.plant.ir.people import Operator, Pool
from hfsdsl.plant.ir.stages import Hold, Stage, Tools
from hfsdsl.plant.source import Diagnostic, Span

IN_FULL = Fraction(1)


@dataclass(frozen=True)
class Plant:
    """A plant with its demand and objective, as `load` returns it. Only `warnings` is public."""

    title: str | None
    products: tuple[str, ...]
    families: Mapping[str, frozenset[str]]
    stages: tuple[Stage, ...]
    units: Mapping[str, Unit]  # in stage order
    pools: Mapping[str, Pool]
    operators: Mapping[str, Operator]
    calendar: Calendar
    orders: tuple[Order, ...]
    objective: tuple[Expression, ...]  # one for each level, the default filled in
    requirements: tuple[Requirement, ...] = ()
    warnings: tuple[Diagnostic, ...] = ()
    materials: tuple[str, ...] = ()  # bought, not made
    measures: Mapping[str, Measures] = field(default_factory=dict)  # by item; else just a mass
    yields: Mapping[str, Fraction] = field(default_factory=dict)  # by product; else in full
    recipes: Mapping[str, tuple[Ingredient, ...]] = field(default_factory=dict)  # without cycles
    stock: Mapping[str, Stock] = field(default_factory=dict)  # by item
    shared: Mapping[str, Span] = field(default_factory=dict)  # products under `share batches`
    tools: Mapping[str, Tools] = field(default_factory=dict)
    pins: tuple[Pin, ...] = ()

    @cached_property
    def features(self) -> frozenset[Feature]:
        """The rules that it uses."""
        parts: list[Stage | Unit | Pool | Operator | Order | Stock] = [*self.stages, *self.orders]
        for named in (self.units, self.pools, self.operators, self.stock):
            parts += named.values()
        calendar = self.calendar
        own = {
            Feature.PAUSES: calendar.has_pauses,
            Feature.OWN_HOURS: not all(self.availability.on(u).are_whole for u in self.units),
            Feature.ROSTERS: any(s.staffed for s in calendar.all_shifts),
            Feature.PERSONAL_HOURS: any(
                calendar.axis - calendar.clock_set(works)
                for works in {operator.works for operator in self.operators.values()}
            ),
            Feature.REQUIREMENTS: self.requirements,
            Feature.YIELDS: self.yields,
            Feature.RECIPES: self.recipes,
            Feature.SHARED_BATCHES: self.shared,
            Feature.PINS: self.pins,
        }
        return frozenset(stated(own)).union(*(part.features() for part in parts))

    @cached_property
    def availability(self) -> Availability:
        return Availability(self.calendar, self.units, self.pools, self.operators)

    @cached_property
    def stage_index(self) -> Mapping[str, int]:
        return {stage.name: index for index, stage in enumerate(self.stages)}

    @cached_property
    def order_named(self) -> Mapping[str, Order]:
        return {order.name: order for order in self.orders}

    @cached_property
    def first_order_by_amount(self) -> Mapping[str, Order]:
        """For each product that has one."""
        return {order.product: order for order in reversed(self.orders) if order.amount}

    @cached_property
    def terms(self) -> frozenset[Term]:
        """Those that the objective or a requirement uses."""
        expressions = (*self.objective, *(each.expression for each in self.requirements))
        return frozenset(term for expression in expressions for _, term in expression.terms)

    @cached_property
    def has_instant_steps(self) -> bool:
        """Whether a step may have no length."""
        return any(unit.may_take_no_time for unit in self.units.values())

    def may_release_after_pause(self, unit: str) -> bool:
        """Whether a release of this unit can be the start of a step, and so follow a pause."""
        return self.has_instant_steps or self.stage_of(unit).hold is Hold.UNTIL_NEXT_STARTS

    def stage_of(self, unit: str) -> Stage:
        return self.stages[self.stage_index[self.units[unit].stage]]

    def balanced_members(self, pool: str, block: date | None) -> tuple[str, ...]:
        """Those whose steps for this pool and block may differ by one at most."""

        def counts(operator: Operator) -> bool:
            joins_later = operator.from_date and block and operator.from_date > block
            shifts = self.calendar.shifts_of(operator.works)
            is_rostered = all(shift.has(pool, operator.name) for shift in shifts)
            leaves = operator.available_until or operator.off
            has_pools_hours = self.calendar.clock_set(operator.works) == pools_hours
            return is_rostered and has_pools_hours and not joins_later and not leaves

        if not self.pools[pool].balanced:
            return ()
        members = [self.operators[name] for name in self.pools[pool].members]
        pools_hours = self.calendar.clock_set(frozenset().union(*(m.works for m in members)))
        return tuple(operator.name for operator in members if counts(operator))

    def measures_of(self, item: str) -> Measures:
        return self.measures.get(item, Measures())

    def yield_of(self, product: str) -> Fraction:
        return self.yields.get(product, IN_FULL)

    @cached_property
    def stock_orders(self) -> Mapping[str, str]:
        """For each intermediate, the name of the order that its batches for stock belong to."""
        return stock_orders(self.products, self.recipes)

    def is_for_stock(self, order: str) -> bool:
        return self.stock_orders.get(order.removesuffix("@stock")) == order

    def is_limited(self, item: str) -> bool:
        """A material of which `stock` gives no amount never runs short."""
        return item in self.stock_orders or bool(self.stock.get(item, Stock()).receipts)
