"""The Dask engine: a cluster of its own on loopback, or the one at a given address."""

import logging
from collections import defaultdict
from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event
from typing import Any
from uuid import uuid4

from hfsdsl.api.arguments import bad_option
from hfsdsl.solvers.interface import BackendError
from hfsdsl.sweeping.task import Failure, Outcome, Task, perform, version

LOOPBACK = "127.0.0.1"
CONNECT_SECONDS = 10
FETCH_SECONDS = 30
POLL_SECONDS = 0.05

# In a worker, by sweep. Dask can cancel only the tasks that have not begun.
_interrupts: defaultdict[str, Event] = defaultdict(Event)


def require_dask() -> Any:
    try:
        import distributed
    except ImportError as error:
        raise BackendError(
            "the engine 'dask' is not installed; to get it: pip install 'dask[distributed]'"
        ) from error
    return distributed


def outcomes(
    tasks: Mapping[str, Task], workers: int, interrupt: Event, scheduler: str | None = None
) -> Generator[tuple[str, Outcome], None, None]:
    """Each task's key and outcome, once, as it arrives. Dask repeats a lost worker's tasks."""
    sweep = uuid4().hex
    arrived: SimpleQueue[Any] = SimpleQueue()
    with _client(scheduler, workers) as client:
        pending = {}
        try:
            for key, task in tasks.items():
                future = client.submit(_perform, task, sweep, version(), key=f"plan-{sweep}{key}")
                future.add_done_callback(arrived.put)
                pending[future] = key
            while pending and not interrupt.is_set():
                with suppress(Empty):
                    future = arrived.get(timeout=POLL_SECONDS)
                    if (outcome := _fetched(future)) is None:
                        future.add_done_callback(arrived.put)
                    else:
                        future.release()
                        yield pending.pop(future), outcome
        finally:
            if pending:
                with suppress(Exception):  # a cluster that is gone needs no stopping
                    client.cancel(list(pending))
                    client.run(_stop, sweep, on_error="ignore")


def _fetched(future: Any) -> Outcome | None:
    """None if the worker died with the outcome, so that Dask is planning the scenario again."""
    try:
        outcome: Outcome = future.result(timeout=FETCH_SECONDS)
    except TimeoutError:
        return None
    except CancelledError:
        return Failure("fault", "the Dask scheduler was lost, or cancelled it")
    except Exception as error:
        return Failure("fault", f"Dask could not plan it: {Failure.of(error).message}")
    return outcome


@contextmanager
def _client(scheduler: str | None, workers: int) -> Iterator[Any]:
    distributed = require_dask()
    with ExitStack() as stack:
        log = logging.getLogger("distributed.client")  # it prints tracebacks; rows say the same
        stack.callback(log.setLevel, log.level)
        log.setLevel(logging.CRITICAL)
        if scheduler is None:
            cluster = stack.enter_context(_own_cluster(distributed, workers))
            yield stack.enter_context(distributed.Client(cluster, set_as_default=False))
            return
        try:
            client = distributed.Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            hint = "give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786"
            message = f"cannot join the Dask scheduler at {scheduler!r}: {error}"
            raise bad_option(message, hint) from error
        yield stack.enter_context(client)


def _own_cluster(distributed: Any, workers: int) -> Any:
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host=LOOPBACK,
        dashboard_address=None,
        # Without a dashboard Dask still serves pages, by default on every interface.
        scheduler_kwargs={"dashboard_address": f"{LOOPBACK}:0"},
        memory_limit=0,  # it would pause a worker for a model's memory, which it cannot spill
        silence_logs=logging.CRITICAL,
        preload=["import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"],
    )


def _perform(task: Task, sweep: str, expected_version: str) -> Outcome:
    if version() != expected_version:
        return Failure("fault", f"the worker has hfsdsl {version()}, not {expected_version}")
    return perform(task, _interrupts[sweep])


def _stop(sweep: str) -> None:
    _interrupts[sweep].set()
