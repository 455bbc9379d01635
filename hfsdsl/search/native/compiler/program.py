"""Translating the entries, and all that they call, into one C program."""

import ast
import inspect
import pkgutil
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from pathlib import Path

from hfsdsl.search import kernels
from hfsdsl.search.native.compiler.frame import Frame, Kernel
from hfsdsl.search.native.compiler.kinds import Declarations
from hfsdsl.search.native.compiler.operations import signature
from hfsdsl.search.native.compiler.statements import translate
from hfsdsl.search.native.errors import Unsupported

RUNTIME = Path(__file__).with_name("runtime.h")


def search_program() -> str:
    """The C source of the whole search. Raises Unsupported."""
    package = f"{kernels.__name__}."
    for module in pkgutil.walk_packages(kernels.__path__, package):
        import_module(module.name)
    return program_of(entry for entry in kernels.ENTRIES if entry.__module__.startswith(package))


def program_of(entries: Iterable[Kernel]) -> str:
    """The same kernels always give the same text. Raises Unsupported."""
    entries = sorted(entries, key=kernels.symbol_of)
    needed, declarations = list(entries), Declarations()

    def link(kernel: Kernel) -> str:
        if kernel not in kernels.KERNELS:
            raise Unsupported(f"{kernel.__name__} is not a kernel, or takes other arguments")
        if kernel not in needed:
            needed.append(kernel)
        return _name(kernel)

    functions = [_function(Frame(kernel, declarations, link)) for kernel in needed]
    return "\n".join(
        [
            RUNTIME.read_text(encoding="utf-8"),
            *declarations.lines,
            *(f"{head};" for head, _ in functions),
            *(f"{head} {{\n{body}\n}}" for head, body in functions),
            *map(_exported, entries),
        ]
    )


def _name(kernel: Kernel) -> str:
    return f"kernel_{kernels.symbol_of(kernel)}"


def _function(frame: Frame) -> tuple[str, str]:
    """The head and the body of a kernel's function in C."""
    kernel, name_of = frame.kernel, frame.declarations.name
    parameters, result = signature(kernel)
    frame.variables = {f"{name}_": kind for name, kind in parameters.items()}
    try:
        translate(frame, _definitions(inspect.getfile(kernel))[kernel.__name__].body)
        variables = [f"{name_of(kind)} {name}" for name, kind in frame.variables.items()]
        head = (
            f"static {name_of(result)} {_name(kernel)}({', '.join(variables[: len(parameters)])})"
        )
    except Unsupported as error:
        raise Unsupported(f"{frame.place}: {error}") from None
    head = f"__attribute__((noinline)) {head}" if kernel in kernels.KEPT_APART else head
    own = (f"{variable};" for variable in variables[len(parameters) :])
    return head, "\n".join([*own, *frame.lines])


@cache
def _definitions(file: str) -> dict[str, ast.FunctionDef]:
    module = ast.parse(Path(file).read_bytes())
    return {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}


def _exported(entry: Kernel) -> str:
    parameters = "void *record, int64_t number, const char **report"
    body = f"ENTER(report); return {_name(entry)}(record, number);"
    return f"EXPORTED int64_t {kernels.symbol_of(entry)}({parameters}) {{ {body} }}"
