"""Holds a solver to its limits, even in a phase where the solver itself does not look at them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from threading import Lock, Thread
from time import monotonic
from typing import TypeVar

from hfsdsl.solvers.interface import Answer, BackendError, Limits, Stop

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.3  # for a solver to come back once it has been told to stop
_LONGEST_SECONDS = 1e8
_NO_BOUND = 1e19  # solvers write infinity as 1e20 or more
_SEEDS = 2_000_000_000  # the most that every solver takes

T = TypeVar("T")


class _Stopped(Exception):
    """Ends the loading of a model."""


class Watch:
    """A solver's view of its limits, and the record of what it has found so far."""

    def __init__(self, limits: Limits) -> None:
        self.threads = max(limits.threads, 1)
        self.seed = limits.seed % _SEEDS
        self._limits = limits
        self._deadline = monotonic() + min(limits.seconds, _LONGEST_SECONDS)
        self._values: Sequence[float] | None = None
        self._bound: float | None = None
        self._outcome: Answer | BaseException | None = None
        self._halt: Callable[[], object] | None = None
        self._halt_lock = Lock()

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - monotonic(), 0.0)

    @property
    def must_stop(self) -> bool:
        over = self._outcome is not None
        return over or self._limits.interrupt.is_set() or monotonic() >= self._deadline

    def loading(self, items: Iterable[T]) -> Iterator[T]:
        """The items, for as long as the limits allow; then the whole run ends."""
        for item in items:
            if self.must_stop:
                raise _Stopped
            yield item

    @contextmanager
    def halted_by(self, halt: Callable[[], object]) -> Iterator[None]:
        """Within this block, another thread calls `halt` over and over once it is time to stop."""
        if self.must_stop:
            raise _Stopped
        self._halt = halt
        try:
            yield
        finally:
            with self._halt_lock:  # the solver may be freed next
                self._halt = None

    @property
    def is_solving(self) -> bool:
        """Within `halted_by`."""
        return self._halt is not None

    def found(self, values: Sequence[float]) -> None:
        """Takes a solution that is better than those before it."""
        self._values = values
        self._tell(self._limits.on_solution, values)

    def proved(self, bound: float) -> None:
        if abs(bound) < _NO_BOUND and (self._bound is None or bound > self._bound):
            self._bound = bound
            self._tell(self._limits.on_bound, bound)

    def unfinished(self, values: Sequence[float] | None = None) -> Answer:
        """The answer of a run that ended without a proof."""
        stop = Stop.INTERRUPTED if self._limits.interrupt.is_set() else Stop.TIME_LIMIT
        return Answer(stop, self._values if values is None else values, self._bound)

    def run(self, solver: str, solve: Callable[["Watch"], Answer]) -> Answer:
        """Runs `solve` in a thread, and answers for it if it does not stop when told to.

        The thread is then left to end by itself. It is no daemon, because native code that
        returns into a finalised interpreter aborts the process.
        """
        thread = Thread(target=self._work, args=(solver, solve), name=solver, daemon=False)
        thread.start()
        try:
            while thread.is_alive() and not self.must_stop:
                thread.join(_POLL_SECONDS)
        except BaseException as error:  # Ctrl-C, where the caller is the main thread
            self._settle(error)
        self._stop(thread)
        outcome = self._settle(self.unfinished())
        if isinstance(outcome, BaseException):
            raise outcome
        return outcome

    def _work(self, solver: str, solve: Callable[["Watch"], Answer]) -> None:
        try:
            self._settle(solve(self))
        except _Stopped:
            pass
        except BackendError as error:
            self._settle(error)
        except Exception as error:
            failure = BackendError(f"{solver} failed: {type(error).__name__}: {error}")
            failure.__cause__ = error
            self._settle(failure)

    def _stop(self, thread: Thread) -> None:
        # A solver that is only just starting forgets a request to stop, so it is repeated.
        patience = monotonic() + _GRACE_SECONDS
        while thread.is_alive() and monotonic() < patience:
            with self._halt_lock:
                if self._halt:
                    self._halt()
            thread.join(_POLL_SECONDS)

    def _settle(self, outcome: Answer | BaseException) -> Answer | BaseException:
        """The first outcome stands."""
        if self._outcome is None:
            self._outcome = outcome
        return self._outcome

    def _tell(self, listener: Callable[[T], None], news: T) -> None:
        if self._outcome is None:
            try:
                listener(news)
            except Exception as error:  # a solver's callback would print it, and go on
                self._settle(error)
