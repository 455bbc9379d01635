"""Ctrl-C as a request to stop, so that it cannot tear a plan or a file in two."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from time import monotonic
from types import FrameType

PATIENCE_SECONDS = 2.0


@contextmanager
def as_event() -> Iterator[threading.Event]:
    """Ctrl-C sets the event. If stopping takes too long, another one raises as usual."""
    interrupt = threading.Event()
    first: float | None = None

    def handle(number: int, frame: FrameType | None) -> None:
        nonlocal first
        if first is None:
            first = monotonic()
            # Not from here: the interrupted code may hold the event's lock.
            threading.Thread(target=interrupt.set).start()
        elif monotonic() - first > PATIENCE_SECONDS:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGINT, handle)
    try:
        yield interrupt
    finally:
        signal.signal(signal.SIGINT, previous)
