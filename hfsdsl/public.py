"""The names that `hfsdsl` offers. It imports them on first use."""

from hfsdsl.api import load, loads, solve, verify
from hfsdsl.api.result import Result
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import PlantError
from hfsdsl.solvers.interface import BackendError
from hfsdsl.sweeping.api import sweep
from hfsdsl.verify.review import Violation

__all__ = [
    "BackendError",
    "Plant",
    "PlantError",
    "Result",
    "Violation",
    "load",
    "loads",
    "solve",
    "sweep",
    "verify",
]
