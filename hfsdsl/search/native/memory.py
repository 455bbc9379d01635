"""Records and lists as compiled kernels see them, and views that let Python see them there too.

Everything is made of 64-bit slots. A record is its fields in order. A list is its length and then
its items, and is referred to by the address of its first item.
"""

from array import array
from collections.abc import Callable, Iterator
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar, cast, get_args, get_origin, get_type_hints

from hfsdsl.search.native import library

SLOT = 8

Record = TypeVar("Record")


@cache
def slots_of(record: Any) -> dict[str, tuple[int, Any]]:
    """Each field's place and type."""
    hints = get_type_hints(record)
    return {field.name: (slot, hints[field.name]) for slot, field in enumerate(fields(record))}


@cache
def item_of(kind: Any) -> Any:
    """The type of a list's items; None for what is not a list."""
    return get_args(kind)[0] if get_origin(kind) is list else None


def copy_to_memory(root: Record) -> Record:
    """A view of a copy of all that a record refers to. Raises OverflowError past 64 bits."""
    memory = Memory(root)
    return cast(Record, RecordView(memory, 0, type(root)))


def call(function: Callable[[Record, int], int], record: Record, number: int) -> int:
    """Runs an entry: as machine code on a view, and as it stands on a plain record."""
    if not isinstance(record, View):
        return function(record, number)
    compiled = library.load()
    if isinstance(compiled, str):
        raise OSError(compiled)
    return compiled.call(function, address_of(record), number)


class Memory:
    """A copy of a record and all that it links to, in one flat array of 64-bit slots."""

    def __init__(self, root: Any) -> None:
        places = {id(root): 0}
        pending: list[tuple[Any, Any]] = [(root, type(root))]
        size = len(fields(root))
        values: list[int] = []
        links: list[int] = []
        floats: list[tuple[int, float]] = []
        for owner, owner_kind in pending:
            item = item_of(owner_kind)
            if item is None:
                slots = slots_of(owner_kind).items()
                contents = [(getattr(owner, name, None), kind) for name, (_, kind) in slots]
            elif item is int:
                values += (len(owner), *owner)
                continue
            else:
                contents = [(len(owner), int), *((value, item) for value in owner)]
            for value, kind in contents:
                if kind is int or kind is bool or value is None:
                    values.append(value or 0)
                elif kind is float:
                    floats.append((len(values), value))
                    values.append(0)
                else:
                    if id(value) not in places:
                        is_list = isinstance(value, list)
                        places[id(value)] = size + is_list
                        size += len(value) + 1 if is_list else len(slots_of(kind))
                        pending.append((value, kind))
                    links.append(len(values))
                    values.append(places[id(value)])
        self.ints = array("q", values)
        self.floats = memoryview(self.ints).cast("B").cast("d")
        self.address = self.ints.buffer_info()[0]
        for slot in links:
            self.ints[slot] = self.address + SLOT * self.ints[slot]
        for slot, number in floats:
            self.floats[slot] = number

    def read(self, slot: int, kind: Any) -> Any:
        if kind is int:
            return self.ints[slot]
        if kind is float:
            return self.floats[slot]
        if kind is bool:
            return bool(self.ints[slot])
        target, item = (self.ints[slot] - self.address) // SLOT, item_of(kind)
        return RecordView(self, target, kind) if item is None else ListView(self, target, item)

    def write(self, slot: int, kind: Any, value: Any) -> None:
        if kind is float:
            self.floats[slot] = value
        else:
            self.ints[slot] = address_of(value) if isinstance(value, View) else value


class View:
    """A place in a `Memory`, with the type of what lies there."""

    __slots__ = ("_kind", "_memory", "_slot")
    _memory: Memory
    _slot: int
    _kind: Any

    def __init__(self, memory: Memory, slot: int, kind: Any) -> None:
        object.__setattr__(self, "_memory", memory)
        object.__setattr__(self, "_slot", slot)
        object.__setattr__(self, "_kind", kind)


def address_of(view: View) -> int:
    return view._memory.address + SLOT * view._slot


class RecordView(View):
    """A record in a `Memory`, whose fields are read and set as attributes."""

    __slots__ = ()

    def __getattr__(self, name: str) -> Any:
        offset, kind = slots_of(self._kind)[name]
        return self._memory.read(self._slot + offset, kind)

    def __setattr__(self, name: str, value: Any) -> None:
        offset, kind = slots_of(self._kind)[name]
        self._memory.write(self._slot + offset, kind, value)


class ListView(View):
    """A list in a `Memory`, whose items are read and set by index."""

    __slots__ = ()

    def __len__(self) -> int:
        return self._memory.ints[self._slot - 1]

    def __iter__(self) -> Iterator[Any]:
        slots = range(self._slot, self._slot + len(self))
        if self._kind is int:
            return iter(self._memory.ints[slots.start : slots.stop])
        return (self._memory.read(slot, self._kind) for slot in slots)

    def __getitem__(self, index: int) -> Any:
        return self._memory.read(self._slot + range(len(self))[index], self._kind)

    def __setitem__(self, index: int | slice, value: Any) -> None:
        """A slice takes integers, as many as it replaces."""
        slots = range(self._slot, self._slot + len(self))
        if isinstance(index, slice):
            slots = slots[index]
            memoryview(self._memory.ints)[slots.start : slots.stop : slots.step] = array("q", value)
        else:
            self._memory.write(slots[index], self._kind, value)
