"""The machine that code is compiled for: this one."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import llvmlite
from llvmlite import binding as llvm


def symbol_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}".replace(".", "_")


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(llvm.get_host_cpu_name(), _features(), jit=True)


def description() -> str:
    """Differs wherever the same machine code might not run."""
    cpu = llvm.get_host_cpu_name()
    return f"{llvmlite.__version__} {llvm.get_process_triple()} {cpu} {_features()}"


def _features() -> str:
    with suppress(RuntimeError):
        return str(llvm.get_host_cpu_features().flatten())
    return ""
