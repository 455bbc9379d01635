"""The types that kernels use, and their declarations in C, laid out as `memory` does."""

from dataclasses import dataclass, is_dataclass
from types import NoneType
from typing import Any, get_args, get_origin

from hfsdsl.search.native.errors import Unsupported
from hfsdsl.search.native.memory import item_of, slots_of

NUMBERS = (bool, int, float)  # each can stand for those after it
PLAIN = {bool: "int64_t", int: "int64_t", float: "double", NoneType: "void"}


@dataclass(frozen=True)
class Value:
    """A C expression without side effects, and its type in Python."""

    code: str
    kind: Any


def parts_of(kind: Any) -> tuple[Any, ...]:
    """The types within a tuple; none for what is not a tuple."""
    return get_args(kind) if get_origin(kind) is tuple else ()


def fields_of(kind: Any) -> dict[str, Any]:
    """The types of a record's fields; none for what is not a record."""
    is_record = is_dataclass(kind)
    return {name: field for name, (_, field) in slots_of(kind).items()} if is_record else {}


def widest(*kinds: Any) -> Any:
    """The type that can hold a value of any of these."""
    if all(kind in NUMBERS for kind in kinds):
        return max(kinds, key=NUMBERS.index)
    if len(set(kinds)) > 1:
        raise Unsupported(f"these types do not mix: {', '.join(map(str, kinds))}")
    return kinds[0]


class Declarations:
    """Names each type in C, and collects the structs that the names need."""

    def __init__(self) -> None:
        self._names: dict[Any, str] = dict(PLAIN)
        self.lines: list[str] = []

    def name(self, kind: Any) -> str:
        if kind not in self._names:
            self._declare(kind)
        return self._names[kind]

    def _declare(self, kind: Any) -> None:
        if item := item_of(kind):
            members = {"value": item}
        elif parts := parts_of(kind):
            members = {f"part{index}": part for index, part in enumerate(parts)}
        elif fields := fields_of(kind):
            members = {f"{name}_": member for name, member in fields.items()}
        else:
            raise Unsupported(f"a kernel cannot use the type {kind}")
        struct = f"struct {getattr(kind, '__name__', '')}{len(self._names)}"
        self._names[kind] = struct if parts_of(kind) else f"{struct} *"
        body = " ".join(f"{self.name(member)} {name};" for name, member in members.items())
        self.lines.append(f"{struct} {{ {body} }};")
