"""A minimisation over bounded whole numbers: linear rows and a few richer constraints.

A *condition* is any linear expression that is 0 or 1 in every solution.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from hfsdsl.algebra.linear import ZERO, Comparison, Linear


@dataclass(frozen=True, slots=True)
class Variable:
    """An unknown whole number between two bounds."""

    name: str  # any text, and not always unique
    low: int
    high: int
    # False where some optimum has a whole value anyway: a MILP solver may then take it as real.
    integral: bool = True

    @property
    def size(self) -> int:
        """How far from zero it can be."""
        return max(-self.low, self.high)


@dataclass(frozen=True, slots=True)
class Origin:
    """Why a constraint exists."""

    rule: str
    subject: str = ""
    statement: str = ""  # FILE:LINE:COLUMN
    is_shortcut: bool = False  # it only saves work, and so may be loosened


@dataclass(frozen=True, slots=True)
class Row:
    """A linear constraint that always holds, with the rule that it comes from."""

    comparison: Comparison
    origin: Origin


@dataclass(frozen=True, slots=True)
class Implication:
    """The comparison holds wherever all conditions are 1."""

    conditions: tuple[Linear, ...]
    comparison: Comparison
    origin: Origin


@dataclass(frozen=True, eq=False)
class Interval:
    """Other constraints must keep `end` at or after `start` wherever the interval is used."""

    name: str
    start: Linear
    end: Linear


@dataclass(frozen=True, slots=True)
class Task:
    """An interval that takes up a resource if it is present."""

    interval: Interval
    present: Linear  # a condition
    shortest: int = 0  # where present, other constraints make the interval at least this long


@dataclass(frozen=True)
class NoOverlap:
    """Of any two present tasks, one ends before the other starts, with their gap in between.

    Two intervals that meet in several of these constraints have the same order in all of them,
    and no interval is present in two constraints that have gaps.
    """

    tasks: tuple[Task, ...]
    origin: Origin
    gaps: Mapping[tuple[int, int], int] = field(default_factory=dict)  # (earlier, later); else 0
    ordered: frozenset[tuple[int, int]] = frozenset()  # (earlier, later), where both are present
    implied: bool = False  # by other constraints, so not worth turning into rows


@dataclass(frozen=True)
class Path:
    """The chosen arcs run from None through every present node, once, and back to None."""

    present: tuple[Linear, ...]  # a condition for each node
    arcs: Mapping[tuple[int | None, int | None], Linear]  # conditions; never (None, None)
    origin: Origin
    acyclic: bool = False  # whether other constraints already rule out cycles among the nodes


@dataclass(frozen=True)
class Cumulative:
    """At no time do the intervals that run then demand more than the capacity.

    An interval of no length may or may not count.
    """

    intervals: tuple[Interval, ...]
    demands: tuple[Linear, ...]  # never negative; zero for work that does not take place
    capacity: int
    origin: Origin
    implied: bool = False  # by other constraints, so not worth turning into rows


Constraint = Row | Implication | NoOverlap | Path | Cumulative


@dataclass
class Model:
    """Variables, constraints and an objective to minimise, for any back end."""

    name: str
    variables: list[Variable] = field(default_factory=list)
    constraints: list[Constraint] = field(default_factory=list)
    objective: Linear = ZERO
    objective_scale: Fraction = Fraction(1)  # what one unit of `objective` is worth to the user
    start: dict[int, int] = field(default_factory=dict)  # some or all values of a known solution
    is_combinatorial: bool = False  # a hint that deduction will settle it sooner than the LP
    rewards_delay: bool = False  # a hint that only an LP will bound its sums of times
    remarks: list[str] = field(default_factory=list)  # for the head of an exported file
    has_carries: bool = False  # a hint that chains of rows magnify any rounding in its LP
    is_for_branching: bool = False  # a hint: cuts and heuristics cost more than they save

    def integer(self, name: str, low: int, high: int, *, integral: bool = True) -> Linear:
        if low == high:
            return Linear(constant=low)
        if low > high:
            self.add(ZERO >= 1, Origin("no value fits", name))
            return Linear(constant=low)
        self.variables.append(Variable(name, low, high, integral))
        return Linear({len(self.variables) - 1: 1})

    def binary(self, name: str) -> Linear:
        return self.integer(name, 0, 1)

    def define(self, name: str, expression: Linear, low: int, high: int) -> Linear:
        """A variable that stands for an expression, which keeps the rows that use it short."""
        if len(expression.terms) <= 1:
            return expression
        variable = self.integer(name, low, high)
        self.add(variable.equals(expression), Origin("meaning of", name))
        return variable

    def add(self, comparison: Comparison, origin: Origin, *, when: Sequence[Linear] = ()) -> None:
        """Adds a row, or an implication, unless the variables' bounds make it hold anyway."""
        if any(not condition.terms and not condition.constant for condition in when):
            return
        least, most = self.bounds(Linear(comparison.terms))
        low, high = comparison.low, comparison.high
        if (low is None or low <= least) and (high is None or most <= high):
            return
        conditions = tuple(condition for condition in when if condition.terms)
        self.constraints.append(
            Implication(conditions, comparison, origin) if conditions else Row(comparison, origin)
        )

    def bounds(self, expression: Linear) -> tuple[int, int]:
        least = most = expression.constant
        for index, weight in expression.terms.items():
            variable = self.variables[index]
            least += weight * (variable.low if weight > 0 else variable.high)
            most += weight * (variable.high if weight > 0 else variable.low)
        return least, most

    def value_at_start(self, expression: Linear) -> float | None:
        known = all(index in self.start for index in expression.terms)
        return expression.value(self.start) if known else None

    def suggest(self, variable: Linear, value: int) -> None:
        """Records a start value. Anything but a plain variable is passed over."""
        if len(variable.terms) == 1 and not variable.constant:
            ((index, weight),) = variable.terms.items()
            if weight == 1:
                self.start[index] = value
