"""From the kernels' source to one object file that needs nothing of numba or Python to run."""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from typing import Any, get_type_hints

import numba
from llvmlite import binding as llvm

from hfsdsl.search import kernels
from hfsdsl.search.native.host import symbol_of, target_machine
from hfsdsl.search.native.typing_rules import numba_type

OPTIONS = {"error_model": "numpy", "_nrt": False}
INLINING_THRESHOLD = 600


def object_code() -> bytes:
    """Replaces the kernels in their modules, so it is for a process that does nothing else."""
    found = pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}.")
    modules = [import_module(module.name) for module in found]
    jit = numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **OPTIONS)
    compiled = {function: jit(function) for function in kernels.KERNELS}
    for function, dispatcher in compiled.items():
        dispatcher.get_call_template = _with_declared_types(dispatcher, _arguments(function))
    for module in modules:
        for name, value in list(vars(module).items()):
            if callable(value) and value in compiled:
                setattr(module, name, compiled[value])
    whole, exported = llvm.parse_assembly(""), set()
    for function in kernels.ENTRIES:
        wrapper = numba.cfunc(numba.int64(*_arguments(function)), **OPTIONS)(function)
        part = llvm.parse_assembly(wrapper.inspect_llvm())
        part.get_function(wrapper.native_name).name = symbol_of(function)
        exported.add(symbol_of(function))
        whole.link_in(part)
    return _optimised(whole, exported)


def _arguments(function: Callable[..., Any]) -> tuple[Any, ...]:
    hints = get_type_hints(function)
    return tuple(numba_type(kind) for name, kind in hints.items() if name != "return")


def _with_declared_types(dispatcher: Any, arguments: tuple[Any, ...]) -> Callable[..., Any]:
    """Left alone, numba compiles a function once more for each constant that it is called with."""
    template = dispatcher.get_call_template
    return lambda *_: template(arguments, {})


def _optimised(module: llvm.ModuleRef, exported: set[str]) -> bytes:
    machine = target_machine()
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in exported:
            value.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.inlining_threshold = INLINING_THRESHOLD
    tuning.loop_unrolling = tuning.loop_vectorization = tuning.loop_interleaving = False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    return bytes(machine.emit_object(module))
