"""Plan a batch plant from a short text file.

    plant = hfsdsl.load("day1.plant")
    result = hfsdsl.solve(plant, time_limit=10)
    result.write("plan.html")

The names in `__all__` are the Python interface; plugins also have theirs, in `hfsdsl.solvers`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hfsdsl.public import (
        BackendError,
        Plant,
        PlantError,
        Result,
        Violation,
        load,
        loads,
        solve,
        sweep,
        verify,
    )
else:
    # Python binds a subpackage's name here when it first imports it. So the subpackage `verify`
    # is imported at once and unbound, which leaves the name to the function.
    import_module("hfsdsl.verify")
    del globals()["verify"]

    def __getattr__(name: str) -> object:
        """Importing late lets the command line take charge of Ctrl-C before anything slow."""
        if name in __all__:
            return getattr(import_module("hfsdsl.public"), name)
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
