"""The inner loops, in a subset of Python that runs as it stands and also compiles.

A kernel takes and returns numbers, records and lists. Records are dataclasses whose fields are
of those kinds too. A kernel creates no record or list, indexes from the front only, raises
nothing, and keeps its integers within 64 bits. docs/internals/search.md lists the subset;
the compiler names the line of whatever is outside it.

Start with the `records`. `annealing` tries `moves`, has `timetabling` place the steps, and
asks `evaluation` for the cost. `flow_shop` has the methods for textbook shops.
"""

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

KERNELS: list[Callable[..., Any]] = []
KEPT_APART: list[Callable[..., Any]] = []
ENTRIES: list[Callable[..., int]] = []


def kernel(function: Function) -> Function:
    """Marks a function that other kernels may call."""
    KERNELS.append(function)
    return function


def rare(function: Function) -> Function:
    """Marks a kernel that most plants never call. It is kept out of its callers' machine code."""
    KEPT_APART.append(function)
    return kernel(function)


def entry(function: Function) -> Function:
    """Marks a kernel that Python calls too. It takes a record and an int, and returns an int."""
    ENTRIES.append(function)
    return kernel(function)


def symbol_of(function: Callable[..., Any]) -> str:
    """An entry's name in the compiled library."""
    return f"{function.__module__}.{function.__name__}".replace(".", "_")
