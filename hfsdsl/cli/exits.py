"""Exit codes, and the failure that each stands for."""

import os
import sys
import traceback
from enum import IntEnum
from pathlib import Path

from hfsdsl.cli import streams
from hfsdsl.plant.source import PlantError
from hfsdsl.solvers.interface import BackendError

DEBUG_VARIABLE = "HFSDSL_DEBUG"
LONGEST_FAULT = 2000  # characters


class Exit(IntEnum):
    """The exit codes of the commands."""

    OK = 0
    BROKEN_RULES = 1
    BAD_INPUT = 2
    INFEASIBLE = 3
    NO_PLAN = 4
    BACKEND = 5
    FAULT = 70


def exit_code(error: BaseException) -> Exit:
    """Tells the user what went wrong."""
    if isinstance(error, PlantError):
        streams.warn(error.diagnostics)
        return Exit.BAD_INPUT
    if isinstance(error, BackendError):
        streams.tell(f"error: {error}")
        return Exit.BACKEND
    if isinstance(error, KeyboardInterrupt):
        streams.tell("Interrupted.")
        return Exit.NO_PLAN
    _describe_fault(error)
    return Exit.FAULT


def _describe_fault(error: BaseException) -> None:
    if os.environ.get(DEBUG_VARIABLE):
        traceback.print_exception(error, file=sys.stderr)
        return
    what = f"{type(error).__name__}: {error}"[:LONGEST_FAULT].removesuffix(": ")
    frames = traceback.extract_tb(error.__traceback__)[-1:]
    where = "".join(f" ({Path(frame.filename).name}, line {frame.lineno})" for frame in frames)
    streams.tell(f"internal error: {what}{where}")
    streams.tell(f"This is a fault in hfsdsl. To report it, run again with {DEBUG_VARIABLE}=1.")
