"""The C function that is being written for one kernel."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from hfsdsl.search.native.compiler.kinds import (
    NUMBERS,
    Declarations,
    Value,
    parts_of,
    widest,
)
from hfsdsl.search.native.errors import Unsupported

Kernel = Callable[..., Any]


class Frame:
    """Every value gets a temporary of its own, since C has no fixed order of evaluation."""

    def __init__(
        self, kernel: Kernel, declarations: Declarations, link: Callable[[Kernel], str]
    ) -> None:
        self.kernel, self.declarations = kernel, declarations
        self.link = link  # has another kernel translated too, and gives its name in C
        self.variables: dict[str, Any] = {}  # their types, by their names in C
        self.lines: list[str] = []
        self.line = kernel.__code__.co_firstlineno  # in the kernel's source

    @property
    def place(self) -> str:
        return f"{self.kernel.__module__}, line {self.line}"

    def write(self, statement: str) -> None:
        self.lines.append(f"{statement};")

    @contextmanager
    def block(self, head: str) -> Iterator[None]:
        self.lines.append(f"{head} {{")
        yield
        self.lines.append("}")

    def macro(self, name: str, *operands: Value) -> str:
        """A use of an operation in runtime.h."""
        return f'{name}({", ".join(operand.code for operand in operands)}, "{self.place}")'

    def temporary(self, kind: Any) -> Value:
        name = f"t{len(self.variables)}"
        self.variables[name] = kind
        return Value(name, kind)

    def computed(self, code: str, kind: Any) -> Value:
        """The value that some C has at this point."""
        value = self.temporary(kind)
        self.write(f"{value.code} = {code}")
        return value

    def packed(self, parts: list[Value]) -> Value:
        kind = tuple.__class_getitem__(tuple(part.kind for part in parts))
        codes = ", ".join(part.code for part in parts)
        return self.computed(f"({self.declarations.name(kind)}){{{codes}}}", kind)

    def converted(self, value: Value, kind: Any) -> Value:
        """The value as another type, which must be able to hold it."""
        if value.kind == kind:
            return value
        parts, kinds = unpacked(value), parts_of(kind)
        if parts and len(parts) == len(kinds):
            return self.packed(list(map(self.converted, parts, kinds)))
        if kind not in NUMBERS or widest(value.kind, kind) is not kind:
            raise Unsupported(f"{kind} cannot hold {value.kind}")
        return Value(f"(({self.declarations.name(kind)}){value.code})", kind)


def unpacked(value: Value) -> list[Value]:
    kinds = parts_of(value.kind)
    return [Value(f"{value.code}.part{index}", kind) for index, kind in enumerate(kinds)]
