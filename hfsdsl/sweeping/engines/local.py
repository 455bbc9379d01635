"""The local engine: a process for each worker.

A multiprocessing pool would not do: it runs the caller's script again in each process, and it
gives up all its work when one process dies.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress
from queue import SimpleQueue
from threading import Event, Lock

from hfsdsl.sweeping.task import Failure, Outcome, Task

ATTEMPTS = 2  # a process may die of another's memory use; twice is hardly chance
POLL_SECONDS = 0.05


def outcomes(
    tasks: Mapping[str, Task], workers: int, interrupt: Event
) -> Generator[tuple[str, Outcome], None, None]:
    """Each task's key and outcome, once, as it arrives."""
    team = [_Worker() for _ in range(workers)]
    idle: SimpleQueue[_Worker] = SimpleQueue()
    for worker in team:
        idle.put(worker)

    def perform(task: Task) -> Outcome:
        worker = idle.get()
        try:
            return worker.perform(task)
        finally:
            idle.put(worker)

    pool = ThreadPoolExecutor(workers)
    try:
        pending = {pool.submit(perform, task): key for key, task in tasks.items()}
        while pending and not interrupt.is_set():
            for future in wait(pending, POLL_SECONDS, FIRST_COMPLETED).done:
                yield pending.pop(future), future.result()
    finally:
        for worker in team:
            worker.dismiss()
        pool.shutdown(cancel_futures=True)
        for worker in team:
            worker.reap()


class _Worker:
    """A process that plans one task after another."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._is_dismissed = False
        self._lock = Lock()

    def perform(self, task: Task) -> Outcome:
        cause = ""
        for _ in range(ATTEMPTS):
            try:
                return self._ask(task)
            except (OSError, EOFError, pickle.UnpicklingError) as error:
                code = self.reap()
                cause = f"could not start: {error}" if code is None else f"died, with code {code}"
        return Failure("fault", f"its process {cause}")

    def _ask(self, task: Task) -> Outcome:
        with self._lock:
            if self._is_dismissed:
                raise EOFError
            process = self._process = self._process or _start()
        assert process.stdin and process.stdout
        pickle.dump(task, process.stdin)
        process.stdin.flush()
        outcome: Outcome = pickle.load(process.stdout)
        return outcome

    def dismiss(self) -> None:
        """From any thread: ends the work in hand, and takes no more."""
        with self._lock:
            self._is_dismissed = True
            if self._process:
                self._process.kill()

    def reap(self) -> int | None:
        with self._lock:
            process, self._process = self._process, None
        if process is None:
            return None
        with suppress(OSError), process:  # which closes its pipes
            process.kill()
        return process.wait()


def _start() -> "subprocess.Popen[bytes]":
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "hfsdsl.sweeping.engines.worker"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        start_new_session=True,  # Ctrl-C is for the sweep, which then ends its workers
    )
