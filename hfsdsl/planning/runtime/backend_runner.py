"""The chosen back end, as the planner uses it: on a budget, and watched while it works."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, replace
from math import isfinite
from threading import Event
from typing import TypeVar

from hfsdsl.algebra.digits import in_digits
from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Cumulative, Model, NoOverlap
from hfsdsl.budget import POLL_SECONDS, Budget, Overtime
from hfsdsl.solvers import registry
from hfsdsl.solvers.interface import Answer, Backend, BackendError, Limits, Stop
from hfsdsl.solvers.precision import solve_in_digits

T = TypeVar("T")


class TooLarge(BackendError):
    """The model is past the back end's size limit."""


@dataclass(frozen=True)
class Listener:
    """Is called in the thread that asked for the solve, and only with the latest news."""

    on_solution: Callable[[Sequence[float]], object] = lambda values: None
    on_bound: Callable[[float], None] = lambda bound: None
    has_enough: Callable[[], bool] = lambda: False


class BackendRunner:
    """Lowers a model for the chosen back end, and solves it within a budget."""

    def __init__(self, name: str, seed: int, backend: Backend | None = None) -> None:
        self.name, self.seed = name, seed
        self.backend = backend or registry.backend(name)
        self.limit = self.backend.size_limit()

    @property
    def schedules_natively(self) -> bool:
        return {NoOverlap, Cumulative} <= self.backend.native

    def lowered(self, model: Model, budget: Budget) -> Model:
        """The model as the back end takes it."""
        lowered = lower(model, self.backend.native, budget.pulse)
        self._check_size(lowered)
        return lowered

    def _check_size(self, model: Model) -> None:
        variables, constraints = len(model.variables), len(model.constraints)
        if self.limit and (
            variables > self.limit.variables or constraints > self.limit.constraints
        ):
            size = f"{variables:,} variables and {constraints:,} constraints"
            raise self.too_large(model.name, size)

    def too_large(self, name: str, size: str) -> TooLarge:
        assert self.limit is not None
        return TooLarge(
            f"{name} has {size}, but the licence of {self.name} allows "
            f"{self.limit.variables:,} variables and {self.limit.constraints:,} constraints; "
            "--solver scip has no limit"
        )

    def solve(
        self,
        model: Model,
        budget: Budget,
        threads: int = 1,
        listener: Listener | None = None,
        largest_sum: int | None = None,
    ) -> Answer:
        """Takes a lowered model. The listener hears of the answer's values and bound too.

        The back end gets no sum past its own limit or `largest_sum`. Only the answer's bound says
        how good its values are: a finished solve may fall short of them by a tolerance.
        """
        largest = min(largest_sum or self.backend.largest_sum, self.backend.largest_sum)
        try:
            digits = in_digits(model, largest, budget.pulse)
        except Overtime:
            return Answer(Stop.INTERRUPTED if budget.stop.is_set() else Stop.TIME_LIMIT)
        if len(digits.model.variables) > len(model.variables):
            self._check_size(digits.model)
        listener = listener or Listener()
        halt = Event()
        solutions: list[Sequence[float]] = []
        bounds: list[float] = []

        def pass_on() -> None:
            if (values := _latest(solutions)) is not None:
                listener.on_solution(values)
            if (bound := _latest(bounds)) is not None:
                listener.on_bound(bound)

        limits = Limits(budget.seconds, threads, self.seed, halt, solutions.append, bounds.append)
        with ThreadPoolExecutor(1, self.name) as pool:
            answering = pool.submit(solve_in_digits, self._answer, digits, limits, largest)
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
        def on_solution(values: Sequence[float]) -> None:
            limits.on_solution(self._checked(model, values))

        try:
            answer = self.backend.solve(model, replace(limits, on_solution=on_solution))
        except BackendError:
            raise
        except (Exception, SystemExit) as error:
            reason = f"{type(error).__name__}: {error}"
            raise BackendError(f"the solver '{self.name}' failed: {reason}") from error
        if not isinstance(answer, Answer):
            raise BackendError(f"the solver '{self.name}' returned no Answer")
        if answer.values is not None:
            self._checked(model, answer.values)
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
