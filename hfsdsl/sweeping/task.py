"""One scenario, with all that another process or machine needs to plan it."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import metadata
from threading import Event
from time import monotonic
from typing import Any, Literal

from hfsdsl.api.replanning import Replanning
from hfsdsl.language import Bundle, read_bundle
from hfsdsl.planning.options import Options
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.reports.schedule_json.document import document
from hfsdsl.solvers.interface import BackendError

Document = Mapping[str, Any]  # the content of a schedule file


@dataclass(frozen=True)
class Task:
    """The files, values and options from which one scenario is planned."""

    bundle: Bundle
    settings: Mapping[str, str]
    merge_orders: bool
    options: Options
    replanning: Replanning = field(default_factory=Replanning)

    def plant(self) -> Plant:
        return read_bundle(self.bundle, settings=self.settings, merge_orders=self.merge_orders)

    def on_cores(self, threads: int) -> "Task":
        return replace(self, options=replace(self.options, threads=threads))


@dataclass(frozen=True)
class Failure:
    """Why a scenario could not be planned."""

    cause: Literal["input", "backend", "fault"]
    message: str

    @staticmethod
    def of(error: BaseException) -> "Failure":
        if isinstance(error, PlantError):
            errors = (each for each in error.diagnostics if each.level == "error")
            texts = (f"{e.span}: {e.message}" if e.span else e.message for e in errors)
            return Failure("input", "; ".join(texts))
        if isinstance(error, BackendError):
            return Failure("backend", str(error))
        return Failure("fault", f"{type(error).__name__}: {error}")


@dataclass(frozen=True)
class ScenarioPlan:
    """A scenario's schedule file, and the notes from planning it."""

    document: Document
    notes: tuple[Diagnostic, ...] = ()


Outcome = ScenarioPlan | Failure


@cache
def version() -> str:
    return metadata.version("hfsdsl")


def perform(task: Task, interrupt: Event | None = None) -> Outcome:
    """Plans one scenario. Raises nothing, so that one scenario cannot end a sweep."""
    started = monotonic()
    try:
        from hfsdsl.planning.planner import plan

        plant = task.plant()
        frozen_work, _ = task.replanning.frozen_work(plant)
        limit = task.options.time_limit
        options = replace(task.options, time_limit=max(limit - (monotonic() - started), limit / 2))
        schedule = plan(plant, options, frozen_work=frozen_work, interrupt=interrupt)
        return ScenarioPlan(document(plant, schedule), schedule.notes)
    except Exception as error:
        return Failure.of(error)
