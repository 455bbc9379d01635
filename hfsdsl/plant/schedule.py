"""A plan, and what is known about its quality. Times are seconds of working time."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from fractions import Fraction

from hfsdsl.plant.calendar import Calendar
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic, Span


@dataclass(frozen=True, slots=True)
class Duty:
    """One person's part in a step or a setup. They are free while the work stands still."""

    operator: str
    start: int
    end: int
    share: Fraction = Fraction(1)
    line: int = 0  # its place in `Unit.crews`


@dataclass(frozen=True, slots=True)
class Setup:
    """A changeover, or a clean, before a step."""

    start: int
    end: int
    crew: tuple[str, ...] = ()
    duties: tuple[Duty, ...] = ()  # as for a step


@dataclass(frozen=True, slots=True)
class Step:
    """A batch's work on one unit, which it takes up from `start` to `release`."""

    stage: str
    unit: str
    start: int
    end: int
    release: int
    crew: tuple[str, ...] = ()  # everyone who serves it
    setup: Setup | None = None  # the one before this step; None where it takes no time
    duties: tuple[Duty, ...] = ()  # empty where one crew serves all of it in full
    # Clock times that were reported from the floor. They may lie outside the shifts.
    actual_start: int | None = None
    actual_end: int | None = None

    def has_begun(self, now: int) -> bool:
        """A step that was reported has, even if it began just then, or in that same pause."""
        return self.start < now or (self.start == now and self.actual_start is not None)

    def start_clock(self, calendar: Calendar) -> int:
        return calendar.start_clock(self.start) if self.actual_start is None else self.actual_start

    def end_clock(self, calendar: Calendar) -> int:
        if self.actual_end is not None:
            return self.actual_end
        return calendar.end_clock(self.end, self.start)


@dataclass(frozen=True, slots=True)
class Batch:
    """An amount of one product that goes through the stages together."""

    name: str
    order: str  # the first that it serves, or one of `Plant.stock_orders`
    product: str
    amount: Fraction | None
    steps: tuple[Step, ...]
    serves: tuple[tuple[str, Fraction], ...] = ()  # if it is shared: each order, and what it gets
    actual_amount: Fraction | None = None  # what it really gave, after any yield
    is_scrapped: bool = False  # it goes no further, and counts for nothing

    @property
    def orders(self) -> tuple[str, ...]:
        return tuple(order for order, _ in self.serves) or (self.order,)

    def good(self, plant: Plant) -> Fraction | None:
        """What it counts towards orders and stock."""
        if self.is_scrapped:
            return Fraction(0)
        if self.actual_amount is not None or self.amount is None:
            return self.actual_amount
        return self.amount * plant.yield_of(self.product)


Plan = tuple[Batch, ...]

UNNAMED = ""  # a place in a crew that nobody has been given yet


class Status(StrEnum):
    """What was found, and what is proven about it."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class StoppedBy(StrEnum):
    """Why planning ended, whatever was found."""

    PROOF = "proof"
    GAP = "gap"
    TIME_LIMIT = "time_limit"
    INTERRUPT = "interrupt"
    ERROR = "error"  # the back end failed, and nothing else was left to run


@dataclass(frozen=True)
class Round:
    """The figures of one round, which planned one demand block or several together."""

    date: date | None
    status: Status
    objective: tuple[Fraction, ...]  # empty without a plan
    bound: tuple[Fraction | None, ...]
    variables: int  # of the largest Model II that the back end received; 0 for none
    constraints: int
    seconds: float


@dataclass(frozen=True)
class Conflict:
    """Statements that cannot all hold."""

    statements: tuple[Span, ...]
    is_minimal: bool
    remedies: tuple[str, ...] = ()


@dataclass(frozen=True)
class Changes:
    """How a plan differs from the one it replaces."""

    moved: tuple[tuple[Batch, Batch], ...]  # old, new
    new: Plan
    dropped: Plan


@dataclass(frozen=True)
class Schedule:
    """The planner's answer: a plan if there is one, with its status, values and bounds."""

    batches: Plan
    solver: str
    status: Status
    stopped_by: StoppedBy
    objective: tuple[Fraction, ...] = ()  # empty without a plan
    bound: tuple[Fraction | None, ...] = ()
    rounds: tuple[Round, ...] = ()
    now: int | None = None  # what began before this was taken as given
    conflict: Conflict | None = None
    changes: Changes | None = None
    notes: tuple[Diagnostic, ...] = ()

    @property
    def has_plan(self) -> bool:
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)
