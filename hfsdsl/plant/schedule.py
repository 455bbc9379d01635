"""A plan, and what is known about its quality. Times are seconds of working time."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from fractions import Fraction

from hfsdsl.plant.source import Diagnostic, Span


@dataclass(frozen=True, slots=True)
class Setup:
    start: int
    end: int
    crew: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Step:
    stage: str
    unit: str
    start: int
    end: int
    release: int
    crew: tuple[str, ...] = ()
    setup: Setup | None = None  # the one before this step; None where it takes no time


@dataclass(frozen=True, slots=True)
class Batch:
    name: str
    order: str
    product: str
    amount: Fraction | None
    steps: tuple[Step, ...]


Plan = tuple[Batch, ...]

UNNAMED = ""  # a place in a crew that nobody has been given yet


class Status(StrEnum):
    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    UNKNOWN = "unknown"


class StoppedBy(StrEnum):
    PROOF = "proof"
    GAP = "gap"
    TIME_LIMIT = "time_limit"
    INTERRUPT = "interrupt"
    ERROR = "error"  # the back end failed, and nothing else was left to run


@dataclass(frozen=True)
class Round:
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
