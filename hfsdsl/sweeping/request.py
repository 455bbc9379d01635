"""What a sweep is asked to do, checked alike for the command line and for Python."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from hfsdsl.api.arguments import bad_option
from hfsdsl.api.replanning import Replanning
from hfsdsl.planning.options import Options, all_cores

Engine = Literal["local", "dask"]

MOST_WORKERS = 1024


@dataclass(frozen=True)
class Request:
    """The plant file, the scenarios and the options of one sweep."""

    file: Path
    scenarios: Sequence[Mapping[str, str]]
    options: Options
    threads: int | None = None  # for each scenario; None shares the cores out
    settings: Mapping[str, str] = field(default_factory=dict)
    demand: Path | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    merge_orders: bool = False
    replanning: Replanning = field(default_factory=Replanning)
    engine: Engine = "local"
    workers: int | None = None
    scheduler: str | None = None
    store: Path | None = None

    def __post_init__(self) -> None:
        if both := [name for name in self.scenarios[0] if name in self.settings]:
            raise bad_option(f"{both[0]!r} is both set and varied", "choose one of the two")
        if self.engine not in ("local", "dask"):
            raise bad_option(f"the engine must be one of local, dask, not {self.engine!r}")
        if self.scheduler is not None:
            self._check_scheduler()
        workers = self.workers
        if workers is not None and (type(workers) is not int or not 1 <= workers <= MOST_WORKERS):
            allowed = f"a whole number from 1 to {MOST_WORKERS}"
            raise bad_option(f"workers must be {allowed}, not {workers!r}")

    def _check_scheduler(self) -> None:
        if not isinstance(self.scheduler, str) or not self.scheduler.strip():
            raise bad_option(f"the scheduler must be an address, not {self.scheduler!r}")
        if self.engine != "dask":
            raise bad_option("only the engine 'dask' has a scheduler", "add --engine dask")
        if self.workers is not None:
            raise bad_option("a scheduler brings its own workers", "leave out --workers")

    def shares(self, tasks: int) -> tuple[int, int]:
        """How many workers to start for this many tasks, and the threads for each."""
        threads = self.threads and self.options.threads
        if self.scheduler is not None:
            return 0, threads or 1  # a Dask worker takes a task for each of its cores
        cores = all_cores()
        workers = min(self.workers or max(cores // (threads or 1), 1), tasks)
        return workers, threads or max(cores // workers, 1)
