"""A plant as the language describes it, with every name resolved and every rule settled.

Times are whole seconds of working time unless they say otherwise; masses are exact kilograms.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from math import ceil

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.expressions import Expression, Requirement
from hfsdsl.plant.source import Diagnostic, Span


@dataclass(frozen=True)
class Limit:
    """A moment or a duration, with the clause that set it."""

    seconds: int
    span: Span
    # The clock time of a deadline or closing time that falls in a pause, which `seconds` loses.
    pause_clock: int | None = None

    @staticmethod
    def closing_at(clock: int, calendar: Calendar, span: Span) -> "Limit":
        """A clock time by which something must be over."""
        return Limit(calendar.working(clock), span, clock if calendar.in_pause(clock) else None)

    @property
    def latest_start(self) -> int:
        """Work may end at the pause in which a limit falls, but what starts there is too late."""
        return self.seconds - (self.pause_clock is not None)

    def is_missed(self, start: int, end: int) -> bool:
        return end > self.seconds or start > self.latest_start


@dataclass(frozen=True)
class Window:
    """Work ends by `start` or begins at `end` or later. In a pause, the two are equal."""

    start: int
    end: int
    span: Span
    pause_clock: int | None = None  # the clock time of `start`, if that falls in a pause

    @property
    def closing(self) -> Limit:
        """The limit for work that comes before the window."""
        return Limit(self.start, self.span, self.pause_clock)


@dataclass(frozen=True)
class Formula:
    fixed: Fraction
    per_amount: Fraction = Fraction(0)
    per_operator: Fraction = Fraction(0)

    def seconds(self, kg: Fraction | None, crew: int) -> int:
        return ceil(self.fixed + self.per_amount * (kg or 0) + self.per_operator * crew)


@dataclass(frozen=True)
class Crew:
    pool: str
    fewest: int
    most: int


@dataclass(frozen=True)
class Setups:
    """A unit's setup times. Products that the rules treat alike share a row or a column."""

    row: Mapping[str, int] = field(default_factory=dict)
    column: Mapping[str, int] = field(default_factory=dict)
    cells: Mapping[tuple[int, int], int] = field(default_factory=dict)  # missing ones are zero
    repeat: Mapping[str, int] = field(default_factory=dict)  # when a product follows itself

    def between(self, earlier: str | None, later: str) -> int:
        if earlier is None:
            return 0
        if earlier == later:
            return self.repeat.get(later, 0)
        return self.cells.get((self.row.get(earlier, -1), self.column.get(later, -1)), 0)

    @cached_property
    def longest(self) -> int:
        return max([0, *self.cells.values(), *self.repeat.values()])


@dataclass(frozen=True)
class Unit:
    name: str
    stage: str
    span: Span
    time: Mapping[str, Formula]  # its keys are the products that the unit accepts
    capacity: Mapping[str, Fraction] = field(default_factory=dict)
    fill: tuple[Fraction, Fraction] | None = None  # shares of the capacity
    crew: Crew | None = None
    setups: Setups = field(default_factory=Setups)
    setup_crew: Crew | None = None  # fewest equals most
    available_from: Limit | None = None
    available_until: Limit | None = None
    down: tuple[Window, ...] = ()  # in order of start; they may overlap
    last: str | None = None
    feeds: frozenset[str] | None = None  # None where the stage has no `connect`

    @property
    def crew_sizes(self) -> range:
        return range(self.crew.fewest, self.crew.most + 1) if self.crew else range(1)

    @cached_property
    def may_take_no_time(self) -> bool:
        """False only if every step on this unit has a length."""
        least_fixed = (
            (formula.per_amount, formula.fixed + formula.per_operator * crew)
            for formula in self.time.values()
            for crew in (self.crew_sizes[0], self.crew_sizes[-1])
        )
        return any(per_kg < 0 or fixed < 0 or fixed == per_kg == 0 for per_kg, fixed in least_fixed)

    @cached_property
    def closes_in_pause(self) -> bool:
        """Whether `available until` or a `down` takes effect in a pause."""
        return any(c and c.pause_clock is not None for c in (self.available_until, *self.down))


class Hold(StrEnum):
    NONE = "none"
    UNTIL_NEXT_STARTS = "until next starts"
    UNTIL_NEXT_ENDS = "until next ends"


@dataclass(frozen=True)
class Stage:
    name: str
    units: tuple[str, ...]
    span: Span
    optional: bool = False
    hold: Hold = Hold.NONE
    skip: frozenset[str] = frozenset()
    wait_at_least: Mapping[str, Limit] = field(default_factory=dict)  # clock seconds, by product
    wait_at_most: Mapping[str, Limit] = field(default_factory=dict)
    within_shift: Span | None = None


@dataclass(frozen=True)
class Operator:
    name: str
    available_from: Limit | None = None
    available_until: Limit | None = None
    from_date: date | None = None  # the date of `available_from`, where one is known


@dataclass(frozen=True)
class Pool:
    name: str
    members: tuple[str, ...]
    span: Span
    balanced: Span | None = None


@dataclass(frozen=True)
class Order:
    """Has either `kg` or `batches`."""

    name: str
    product: str
    span: Span
    amount: Fraction | None = None
    batches: int | None = None
    block: date | None = None  # for a block without a date, that of the plan's start
    block_start: int = 0  # never negative
    available_from: Limit | None = None
    due: Limit | None = None
    deadline: Limit | None = None
    weight: Fraction = Fraction(1)
    is_named: bool = False  # by `as`
    lines: tuple["Order", ...] = ()  # the orders that were merged into this one

    @property
    def earliest(self) -> int:
        return max(self.block_start, self.available_from.seconds if self.available_from else 0)


@dataclass(frozen=True)
class Plant:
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

    @cached_property
    def stage_index(self) -> Mapping[str, int]:
        return {stage.name: index for index, stage in enumerate(self.stages)}

    @cached_property
    def order_named(self) -> Mapping[str, Order]:
        return {order.name: order for order in self.orders}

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
            always_there = all(shift.has(pool, operator.name) for shift in self.calendar.shifts)
            return always_there and not joins_later and not operator.available_until

        if not self.pools[pool].balanced:
            return ()
        return tuple(name for name in self.pools[pool].members if counts(self.operators[name]))
