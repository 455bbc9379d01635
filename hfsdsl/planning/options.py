"""What a caller may choose about a planning run, and what it is told on the way."""

import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

Formulation = Literal["compact", "paper"]
Days = Literal["rolling", "together"]
Batching = Literal["fewest", "best"]
Switch = Literal["on", "off"]


def all_cores() -> int:
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Options:
    """The options of `solve` and their defaults.

    A new one needs a field here, a check in `arguments.options`, and a parameter of the same name
    in `solve` and `sweep`, both the functions and the commands.
    """

    solver: str = "scip"
    time_limit: float = 20.0
    gap: float = 0.0
    threads: int = field(default_factory=all_cores)
    seed: int = 0
    formulation: Formulation = "compact"
    search: bool = True
    days: Days | None = None  # rolling, unless that leaves an order late
    batching: Batching = "fewest"


@dataclass(frozen=True)
class Progress:
    """The best value and bound so far, of the objective's first level in the current round."""

    activity: str
    best: Fraction | None
    bound: Fraction | None
    seconds_left: float
