"""What a back end receives, and what it returns."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from threading import Event
from typing import ClassVar

from hfsdsl.algebra.model import Model


class Stop(StrEnum):
    """Why a solve ended, which is apart from what it found."""

    FINISHED = "finished"  # with values, they are optimal; without, the model is infeasible
    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"


@dataclass(frozen=True)
class Limits:
    """What one solve may use, and whom it may tell of its progress."""

    seconds: float  # of wall time, loading the model included
    threads: int = 1
    seed: int = 0
    interrupt: Event = field(default_factory=Event)  # once it is set, return soon
    # A back end may call these on the way, from any thread. They return quickly.
    on_solution: Callable[[Sequence[float]], None] = lambda values: None
    on_bound: Callable[[float], None] = lambda bound: None


@dataclass(frozen=True)
class Answer:
    """What one solve gives back: why it ended, its best values and its bound."""

    stop: Stop
    values: Sequence[float] | None = None  # one for each variable
    bound: float | None = None  # on `Model.objective`, with its constant and not scaled

    @property
    def is_infeasible(self) -> bool:
        """Whether the solve proved that the model has no solution."""
        return self.stop is Stop.FINISHED and self.values is None


@dataclass(frozen=True)
class SizeLimit:
    """The largest model that a back end's licence takes."""

    variables: int
    constraints: int


class BackendError(Exception):
    """The back end is missing, unlicensed, or too small for the model."""


class Backend(ABC):
    """A solver as hfsdsl calls it. A plugin subclasses this; docs/plugins.md has a whole one."""

    # The constraint classes that `solve` takes besides Row. All others arrive as rows.
    native: ClassVar[frozenset[type]] = frozenset()
    # How large a row or an objective may be for the solver to tell it from one more. Larger ones
    # arrive in digits. The default suits a solver that works in floating point.
    largest_sum: ClassVar[int] = 10**8
    terms: ClassVar[str] = ""  # what users should know of its licence
    install: ClassVar[str] = ""  # how to get it

    @abstractmethod
    def version(self) -> str:
        """Imports the solver's package, and so raises ImportError where that is missing."""

    def size_limit(self) -> SizeLimit | None:
        return None

    @abstractmethod
    def solve(self, model: Model, limits: Limits) -> Answer:
        """Minimises the objective to a gap of zero. Prints nothing; runs in a worker thread."""
