"""What all parts of one planning run share."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from threading import Event

from hfsdsl.budget import Budget, Overtime
from hfsdsl.planning.options import Options, Progress
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.runtime.backend_runner import BackendRunner
from hfsdsl.plant.source import Diagnostic

log = logging.getLogger("hfsdsl")
log.addHandler(logging.NullHandler())


@dataclass
class Run:
    """One call of the planner: its options, back end, time and notes."""

    options: Options
    runner: BackendRunner
    budget: Budget  # stopped by an interrupt
    # A little longer than the budget, and for first plans only: half a schedule is of no use.
    grace: Budget
    notes: dict[str, Diagnostic] = field(default_factory=dict)  # by code, so each is said once
    failure: Exception | None = None
    activity: str = "preparing"
    incumbent: Incumbent | None = None  # of the current round
    suspects: set[str] = field(default_factory=set)  # orders that, just by themselves, had no plan

    @property
    def interrupt(self) -> Event:
        return self.budget.stop

    def note(self, code: str, message: str, hint: str | None = None) -> None:
        self.notes.setdefault(code, Diagnostic(code, message, hint=hint, level="note"))

    @contextmanager
    def surviving(self, part: str, unless: tuple[type[Exception], ...] = ()) -> Iterator[None]:
        """A failure ends only this part. The planner raises it if it is left without a plan."""
        try:
            yield
        except Overtime:
            pass
        except unless:
            raise
        except Exception as error:
            log.exception("%s failed", part)
            self.failure = self.failure or error
            message = f"{part} stopped early: {str(error) or type(error).__name__}"
            warning = Diagnostic("stopped-early", message, level="warning")
            self.notes.setdefault(f"{part} failed", warning)

    def progress(self) -> Progress:
        incumbent = self.incumbent
        best = incumbent.score[0] if incumbent and incumbent.score else None
        bound = incumbent.bounds[0] if incumbent else None
        return Progress(self.activity, best, bound, self.budget.seconds)
