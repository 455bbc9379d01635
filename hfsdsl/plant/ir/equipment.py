"""Units, with their times, setups and cleaning."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import ceil

from hfsdsl.plant.calendar import OWN_SHIFTS, Works
from hfsdsl.plant.ir.features import Feature, stated
from hfsdsl.plant.ir.limits import Limit, WeeklyWindow, Window
from hfsdsl.plant.ir.people import Crew
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class Formula:
    """A length of time that may depend on the batch's amount and on the size of its crew."""

    fixed: Fraction
    per_amount: Fraction = Fraction(0)
    per_operator: Fraction = Fraction(0)
    load: Fraction | None = None  # the fixed part counts once for each load of this amount

    @property
    def needs_amount(self) -> bool:
        return bool(self.per_amount or self.load)

    def loads(self, amount: Fraction | None) -> int:
        return ceil(amount / self.load) if self.load and amount else 1

    def seconds(self, amount: Fraction | None, crew: int) -> int:
        # Fractions are slow, so terms that are zero are left out.
        seconds = self.fixed * self.loads(amount) if self.load else self.fixed
        if self.per_amount and amount:
            seconds += self.per_amount * amount
        return ceil(seconds + self.per_operator * crew if self.per_operator else seconds)


@dataclass(frozen=True)
class Setups:
    """A unit's setup times. Products that the rules treat alike share a row or a column."""

    row: Mapping[str, int] = field(default_factory=dict)
    column: Mapping[str, int] = field(default_factory=dict)
    cells: Mapping[tuple[int, int], int] = field(default_factory=dict)  # missing ones are zero
    repeat: Mapping[str, int] = field(default_factory=dict)  # when a product follows itself
    # `setup never`. The times above are those that would hold without it.
    forbidden_cells: Mapping[tuple[int, int], Span] = field(default_factory=dict)
    forbidden_repeats: Mapping[str, Span] = field(default_factory=dict)

    def between(self, earlier: str | None, later: str) -> int:
        if earlier is None:
            return 0
        if earlier == later:
            return self.repeat.get(later, 0)
        return self.cells.get((self.row.get(earlier, -1), self.column.get(later, -1)), 0)

    def forbids(self, earlier: str | None, later: str) -> Span | None:
        """The rule, if the unit never runs these directly after one another."""
        if earlier is None:
            return None
        if earlier == later:
            return self.forbidden_repeats.get(later)
        return self.forbidden_cells.get((self.row.get(earlier, -1), self.column.get(later, -1)))

    @cached_property
    def longest(self) -> int:
        return max([0, *self.cells.values(), *self.repeat.values()])


@dataclass(frozen=True)
class Cleaning:
    """So much use at most lies between two setups that last at least `seconds`."""

    seconds: int
    most_use: int
    counts_steps: bool  # else use is the seconds of the steps' `time`
    span: Span

    def use(self, time: int) -> int:
        return 1 if self.counts_steps else time


@dataclass(frozen=True)
class Unit:
    """A machine or a vessel. It holds one batch at a time."""

    name: str
    stage: str
    span: Span
    time: Mapping[str, Formula]  # its keys are the products that the unit accepts
    capacity: Mapping[str, Fraction] = field(default_factory=dict)
    fill: tuple[Fraction, Fraction] | None = None  # shares of the capacity
    crew: Crew | None = None  # the one whose size `min/operator` counts
    setups: Setups = field(default_factory=Setups)
    setup_crew: Crew | None = None  # fewest equals most
    available_from: Limit | None = None
    available_until: Limit | None = None
    down: tuple[Window, ...] = ()  # in order of start; they may overlap
    last: str | None = None
    feeds: frozenset[str] | None = None  # None where the stage has no `connect`
    other_crews: tuple[Crew, ...] = ()  # each of one size
    works: Works = OWN_SHIFTS
    unattended: Span | None = None
    pauses: tuple[Window, ...] = ()
    weekly_pauses: tuple[WeeklyWindow, ...] = ()
    weekly_down: tuple[WeeklyWindow, ...] = ()
    minimum: Mapping[str, Fraction] = field(default_factory=dict)  # by product
    takes: Mapping[str, Limit] = field(default_factory=dict)  # clock seconds, by the next unit
    cleaning: tuple[Cleaning, ...] = ()
    works_span: Span | None = field(default=None, compare=False)
    minimum_spans: Mapping[str, Span] = field(default_factory=dict, compare=False)
    load_spans: Mapping[str, Span] = field(default_factory=dict, compare=False)

    @property
    def crews(self) -> tuple[Crew, ...]:
        return (self.crew, *self.other_crews) if self.crew else ()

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
        return any(rate < 0 or fixed < 0 or fixed == rate == 0 for rate, fixed in least_fixed)

    @cached_property
    def closes_in_pause(self) -> bool:
        """Whether `available until` or a `down` may take effect in a pause."""
        closings = (self.available_until, *self.down)
        return bool(self.weekly_down) or any(c and c.pause_clock is not None for c in closings)

    def features(self) -> Iterator[Feature]:
        setups = self.setups
        return stated(
            {
                Feature.FILL: self.fill,
                Feature.CONNECTIONS: self.feeds is not None,
                Feature.MINIMUM_AMOUNTS: self.minimum,
                Feature.LOADS: any(formula.load for formula in self.time.values()),
                Feature.LEAST_LAGS: self.takes,
                Feature.SETUPS: setups.longest,
                Feature.FORBIDDEN_SETUPS: setups.forbidden_cells or setups.forbidden_repeats,
                Feature.CLEANING: self.cleaning,
                Feature.UNATTENDED: self.unattended,
                Feature.OPENING_TIMES: self.available_from,
                Feature.CLOSING_TIMES: self.available_until,
                Feature.DOWNTIME: self.down or self.weekly_down,
                Feature.WEEKLY_DOWNTIME: self.weekly_down,
                Feature.CREWS: self.crew,
                Feature.SETUP_CREWS: self.setup_crew,
                Feature.PARTIAL_DUTIES: self.other_crews or (self.crew and not self.crew.is_full),
            }
        )
