"""Runs a sweep: reads every scenario, recalls those in the store, and plans the rest."""

from collections.abc import Callable, Generator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from threading import Event

from hfsdsl.language import bundle
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import Diagnostic, PlantError
from hfsdsl.reports.analysis.wording import level_names
from hfsdsl.solvers.registry import backend
from hfsdsl.sweeping.comparison import with_undecided
from hfsdsl.sweeping.engines import cluster, local
from hfsdsl.sweeping.request import Request
from hfsdsl.sweeping.result import Sweep
from hfsdsl.sweeping.scenarios import Scenario
from hfsdsl.sweeping.store import Store, key_of
from hfsdsl.sweeping.task import Failure, Outcome, ScenarioPlan, Task
from hfsdsl.sweeping.values import as_number


@dataclass
class _Pending:
    """Scenarios whose plants come out the same are planned once, so that luck cannot part them."""

    task: Task
    places: list[int] = field(default_factory=list)


class Runner:
    """Runs one sweep: `plan` does the work, and `sweep` gives what has been found so far."""

    def __init__(self, request: Request, interrupt: Event) -> None:
        """Raises PlantError if no scenario can be read, and BackendError if none can be planned."""
        self._request, self._interrupt = request, interrupt
        self._rows = [
            Scenario(
                {n: as_number(v) for n, v in values.items()}, "unknown", stopped_by="interrupt"
            )
            for values in request.scenarios
        ]
        self._open: dict[str, _Pending] = {}
        self._store: Store | None = None
        self._plant: Plant | None = None  # the first that could be read
        self._notes: dict[Diagnostic, None] = {}
        self._require_engine()
        self._read_scenarios()

    @property
    def notes(self) -> list[Diagnostic]:
        return list(self._notes)

    @property
    def done(self) -> int:
        return len(self._rows) - sum(len(pending.places) for pending in self._open.values())

    def plan(self, on_arrival: Callable[[], None] = lambda: None) -> None:
        """Until all are planned, or Ctrl-C. A store that stops taking plans gives a warning."""
        if not self._open or self._interrupt.is_set():
            return
        with suppress(KeyboardInterrupt), closing(self._outcomes()) as outcomes:
            for key, outcome in outcomes:
                places = self._open.pop(key).places
                path = self._saved(key, self._request.scenarios[places[0]], outcome)
                for place in places:
                    self._record(place, outcome, path)
                on_arrival()

    def sweep(self) -> Sweep:
        plant = self._plant
        title, levels = (plant.title, level_names(plant)) if plant else (None, [])
        return Sweep(with_undecided(self._rows), title, levels, self.notes)

    def _require_engine(self) -> None:
        if self._request.engine == "dask":
            cluster.require_dask()
        if self._request.scheduler is None:
            backend(self._request.options.solver)

    def _read_scenarios(self) -> None:
        request = self._request
        files = bundle(request.file, request.demand, request.columns)
        errors = []
        for place, values in enumerate(request.scenarios):
            if self._interrupt.is_set():
                return
            settings = {**request.settings, **values}
            try:
                self._admit(place, Task(files, settings, request.merge_orders, request.options))
            except PlantError as error:
                errors.append(PlantError(_as_varied(each, values) for each in error.diagnostics))
                self._record(place, Failure.of(errors[-1]))
        if len(errors) == len(request.scenarios):
            raise errors[0]

    def _admit(self, place: int, task: Task) -> None:
        request, plant = self._request, task.plant()
        _, warnings = request.replanning.frozen_work(plant)
        task = replace(task, replanning=request.replanning.portable(plant))
        if self._plant is None:
            self._store = Store(request.store) if request.store else None
            self._plant = plant
        self._notes |= dict.fromkeys((*plant.warnings, *warnings))
        key = key_of(task, plant, request.threads)
        if self._store and (content := self._store.recall(key, task, plant)):
            self._record(place, ScenarioPlan(content), self._store.path(key), resumed=True)
        else:
            self._open.setdefault(key, _Pending(task)).places.append(place)

    def _outcomes(self) -> Generator[tuple[str, Outcome], None, None]:
        workers, threads = self._request.shares(len(self._open))
        tasks = {key: pending.task.on_cores(threads) for key, pending in self._open.items()}
        if self._request.engine == "dask":
            return cluster.outcomes(tasks, workers, self._interrupt, self._request.scheduler)
        return local.outcomes(tasks, workers, self._interrupt)

    def _saved(self, key: str, values: Mapping[str, str], outcome: Outcome) -> Path | None:
        if self._store is None or isinstance(outcome, Failure):
            return None
        try:
            self._store.save(key, self._request.options.days, values, outcome.document)
        except PlantError as error:
            self._notes |= {replace(each, level="warning"): None for each in error.diagnostics}
        return self._store.path(key)

    def _record(
        self, place: int, outcome: Outcome, plan: Path | None = None, resumed: bool = False
    ) -> None:
        values = self._rows[place].values
        if isinstance(outcome, Failure):
            row = Scenario(values, "error", error=outcome.message, cause=outcome.cause)
        else:
            self._notes |= dict.fromkeys(outcome.notes)
            content = outcome.document
            row = Scenario(
                values,
                content["status"],
                [float(value) for value in content["objective"]],
                [None if value is None else float(value) for value in content["bound"]],
                None if content["makespan"] is None else float(content["makespan"]),
                content["stopped_by"],
                plan=plan,
                resumed=resumed,
            )
        self._rows[place] = row


def _as_varied(diagnostic: Diagnostic, values: Mapping[str, str]) -> Diagnostic:
    """To the reader of plants, every new value comes from --set."""
    span = diagnostic.span
    if span is None or span.file not in (f"--set {name}" for name in values):
        return diagnostic
    return replace(diagnostic, span=replace(span, file=span.file.replace("--set", "--vary", 1)))
