"""Plan a batch plant from a short text file.

    plant = hfsdsl.load("day1.plant")
    result = hfsdsl.solve(plant, time_limit=10)
    result.write("plan.html")

The names in `__all__` are the Python interface; plugins also have theirs, in `hfsdsl.solvers`.
"""

# Python binds a subpackage's name here when it first imports it. So the subpackage `verify` goes
# first, and the function of that name replaces it for good.
from hfsdsl.verify.review import Violation

# isort: split
from hfsdsl.api import load, loads, solve, verify
from hfsdsl.api.result import Result
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.source import PlantError
from hfsdsl.solvers.interface import BackendError
from hfsdsl.sweeping.api import sweep

__version__ = "0.1.0"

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
