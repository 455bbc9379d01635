"""Plan a batch plant from a short text file.

    plant = hfsdsl.load("day1.plant")
    result = hfsdsl.solve(plant, time_limit=10)
    result.write("plan.html")

The names in `__all__` are the Python interface; plugins also have theirs, in `hfsdsl.solvers`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hfsdsl.api import load, loads, solve, verify
    from hfsdsl.api.result import Result
    from hfsdsl.plant.ir import Plant
    from hfsdsl.plant.source import PlantError
    from hfsdsl.solvers.interface import BackendError
    from hfsdsl.sweeping.api import sweep
    from hfsdsl.verify.review import Violation
else:
    _MODULES = {
        **dict.fromkeys(("load", "loads", "solve", "verify"), "api"),
        "Result": "api.result",
        "Plant": "plant.ir",
        "PlantError": "plant.source",
        "BackendError": "solvers.interface",
        "sweep": "sweeping.api",
        "Violation": "verify.review",
    }

    # Python binds a subpackage's name here when it first imports it. So the subpackage `verify`
    # is imported at once and unbound, which leaves the name to the function.
    import_module("hfsdsl.verify")
    del globals()["verify"]

    def __getattr__(name: str) -> object:
        """Importing late lets the command line take charge of Ctrl-C before anything slow."""
        if name in __all__:
            return getattr(import_module(f"hfsdsl.{_MODULES[name]}"), name)
        raise AttributeError(f"module 'hfsdsl' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})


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
