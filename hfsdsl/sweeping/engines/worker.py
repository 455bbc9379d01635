"""A process of the local engine: pickled tasks in, pickled outcomes out."""

import os
import pickle
import sys
from queue import SimpleQueue
from threading import Thread
from typing import BinaryIO

from hfsdsl.sweeping.task import Task, perform


def serve() -> None:
    """Plans each task that arrives on standard input, until that is closed."""
    outcomes = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # a plugin may print
    tasks: SimpleQueue[Task] = SimpleQueue()
    Thread(target=_listen, args=(sys.stdin.buffer, tasks), daemon=True).start()
    while True:
        pickle.dump(perform(tasks.get()), outcomes)
        outcomes.flush()


def _listen(requests: BinaryIO, tasks: SimpleQueue[Task]) -> None:
    """Ends the process as soon as the pipe closes, so that a killed sweep leaves none behind."""
    try:
        while True:
            tasks.put(pickle.load(requests))
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve()
