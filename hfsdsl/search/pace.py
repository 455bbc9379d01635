"""Cutting work into slices short enough to stop between."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from threading import Event
from time import monotonic

SLICE_SECONDS = 0.02
LEAST_SLICES = 40  # so that even a short run cools gradually


@dataclass
class Reserve:
    seconds: float = 0.0


@dataclass(frozen=True)
class Pace:
    deadline: float
    stop: Event
    yields: Callable[[], bool] = bool  # true once there is a better way to go on
    reserve: Reserve = field(default_factory=Reserve)  # kept back for handing in a last plan

    @property
    def seconds(self) -> float:
        return max(self.deadline - self.reserve.seconds - monotonic(), 0.0)

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or self.seconds == 0 or self.yields()

    def within(self, seconds: float) -> "Pace":
        return replace(
            self, deadline=min(self.deadline, monotonic() + self.reserve.seconds + seconds)
        )

    def share(self, share: float) -> "Pace":
        return self.within(share * self.seconds)

    def slices(self, effort: float) -> Iterator[tuple[float, int]]:
        """The share done so far, by effort or by time, and the effort to make next.

        Effort is in whatever the kernel counts. Slices start small, since its speed is unknown.
        """
        started, spent, portion = monotonic(), 0, 1
        while not self.is_over and spent < effort:
            began = monotonic()
            seconds = began - started + self.seconds
            yield max(spent / effort, (began - started) / max(seconds, 1e-9)), portion
            spent += portion
            length = min(SLICE_SECONDS, seconds / LEAST_SLICES)
            growth = min(length / max(monotonic() - began, 1e-7), 4)
            portion = int(min(portion * growth, effort / LEAST_SLICES)) + 1


def cooled(hot: float, cold: float, done: float) -> float:
    return float(hot * (cold / hot) ** done)
