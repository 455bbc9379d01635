"""Cutting work into slices short enough to stop between."""

from collections.abc import Callable, Iterator
from math import inf
from threading import Event
from time import monotonic

SLICE_SECONDS = 0.02
LEAST_SLICES = 40  # so that even a short run cools gradually


class Pace:
    """Effort is counted in whatever unit the kernels count it."""

    def __init__(self, deadline: float, stop: Event, yields: Callable[[], bool] = bool) -> None:
        """`yields` says that there is a better way to go on, and ends this one."""
        self.deadline, self.stop, self._yields = deadline, stop, yields
        self.speed = 2000.0  # effort in a second, as last measured

    @property
    def seconds(self) -> float:
        return max(self.deadline - monotonic(), 0.0)

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or monotonic() >= self.deadline or self._yields()

    def slices(self, effort: float, seconds: float = inf) -> Iterator[tuple[float, int]]:
        """The share done so far, by effort or by time, and the effort to make next."""
        started, spent, seconds = monotonic(), 0, min(seconds, self.seconds)
        while seconds > 0 and not self.is_over:
            began = monotonic()
            done = max(spent / effort, (began - started) / seconds)
            if done >= 1:
                return
            length = min(SLICE_SECONDS, seconds / LEAST_SLICES)
            portion = int(min(self.speed * length, effort / LEAST_SLICES)) + 1
            yield done, portion
            spent += portion
            measured = portion / max(monotonic() - began, 1e-6)
            self.speed = min(0.7 * self.speed + 0.3 * measured, 4 * self.speed)


def cooled(hot: float, cold: float, done: float) -> float:
    return float(hot * (cold / hot) ** done)
