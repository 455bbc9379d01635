"""A stretch of wall time that can also be cut short."""

from dataclasses import dataclass, field, replace
from threading import Event
from time import monotonic

POLL_SECONDS = 0.02


class Overtime(Exception):
    """Abandons work that can no longer be used."""


@dataclass(frozen=True)
class Budget:
    deadline: float  # on the monotonic clock
    stop: Event = field(default_factory=Event)

    @property
    def seconds(self) -> float:
        return max(self.deadline - monotonic(), 0.0)

    @property
    def is_over(self) -> bool:
        return self.stop.is_set() or monotonic() >= self.deadline

    def within(self, seconds: float) -> "Budget":
        return replace(self, deadline=min(self.deadline, monotonic() + seconds))

    def share(self, part: float) -> "Budget":
        """That part of what is left."""
        return self.within(part * self.seconds)

    def pulse(self) -> None:
        if self.is_over:
            raise Overtime
