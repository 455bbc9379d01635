"""The chosen back end, as the planner uses it: on a budget, and watched while it works."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from math import isfinite
from threading import Event
from typing import TypeVar

from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Cumulative, Model, NoOverlap
from hfsdsl.budget import POLL_SECONDS, Budget
from hfsdsl.solvers import registry
from hfsdsl.solvers.interface import Answer, BackendError, Limits

T = TypeVar("T")


class TooLarge(BackendError):
    """The model is past the back end's size limit."""


@dataclass(frozen=True)
class Listener:
    """Is called in the thread that asked for the solve, and only with the latest news."""

    on_solution: Callable[[Sequence[float]], object] = lambda values: None
    on_bound: Callable[[float], None] = lambda bound: None
    has_enough: Callable[[], bool] = lambda: False


class Engine:
    def __init__(self, name: str, seed: int) -> None:
        self.name, self.seed = name, seed
        self.backend = registry.backend(name)
        self.limit = self.backend.size_limit()

    @property
    def schedules_natively(self) -> bool:
        return {NoOverlap, Cumulative} <= self.backend.native

    def lowered(self, model: Model, budget: Budget) -> Model:
        """The model as the back end takes it."""
        lowered = lower(model, self.backend.native, budget.pulse)
        variables, constraints = len(lowered.variables), len(lowered.constraints)
        if self.limit and (
            variables > self.limit.variables or constraints > self.limit.constraints
        ):
            size = f"{variables:,} variables and {constraints:,} constraints"
            raise self.too_large(model.name, size)
        return lowered

    def too_large(self, name: str, size: str) -> TooLarge:
        assert self.limit is not None
        return TooLarge(
            f"{name} has {size}, but the licence of {self.name} allows "
            f"{self.limit.variables:,} variables and {self.limit.constraints:,} constraints; "
            "--solver scip has no limit"
        )

    def solve(
        self, model: Model, budget: Budget, threads: int = 1, listener: Listener | None = None
    ) -> Answer:
        """Takes a lowered model. The listener hears of the answer's values and bound too."""
        listener = listener or Listener()
        halt = Event()
        solutions: list[Sequence[float]] = []
        bounds: list[float] = []

        def pass_on() -> None:
            if (values := _latest(solutions)) is not None:
                listener.on_solution(self._checked(model, values))
            if (bound := _latest(bounds)) is not None and isfinite(bound):
                listener.on_bound(bound)

        limits = Limits(budget.seconds, threads, self.seed, halt, solutions.append, bounds.append)
        with ThreadPoolExecutor(1, self.name) as pool:
            answering = pool.submit(self._answer, model, limits)
            try:
                while not wait([answering], POLL_SECONDS).done:
                    pass_on()
                    if budget.is_over or listener.has_enough():
                        halt.set()
                answer = answering.result()
                solutions += [] if answer.values is None else [answer.values]
                bounds += [] if answer.bound is None else [answer.bound]
            finally:
                halt.set()
                pass_on()  # what it found before a failure still counts
        return answer

    def _answer(self, model: Model, limits: Limits) -> Answer:
        try:
            answer = self.backend.solve(model, limits)
        except BackendError:
            raise
        except (Exception, SystemExit) as error:
            reason = f"{type(error).__name__}: {error}"
            raise BackendError(f"the solver '{self.name}' failed: {reason}") from error
        if not isinstance(answer, Answer):
            raise BackendError(f"the solver '{self.name}' returned no Answer")
        return answer

    def _checked(self, model: Model, values: Sequence[float]) -> Sequence[float]:
        if len(values) != len(model.variables) or not all(map(isfinite, values)):
            raise BackendError(f"the solver '{self.name}' did not give each variable a value")
        return values


def _latest(news: list[T]) -> T | None:
    """Takes all that has arrived; another thread may be adding more."""
    arrived = news[:]
    del news[: len(arrived)]
    return arrived[-1] if arrived else None
