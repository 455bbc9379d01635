"""Teaches numba the records and lists of `memory`. Only the compiling process imports this."""

import operator
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import RefType, iternext_impl
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_global, signature
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from hfsdsl.search.native.memory import item_of, slots_of

SLOT = ir.IntType(64)
SCALARS = {int: types.int64, float: types.float64, bool: types.boolean}


class RecordType(types.Type):
    def __init__(self, record: type) -> None:
        self.slots = slots_of(record)
        super().__init__(f"{record.__module__.rpartition('.')[2]}.{record.__name__}")


class CursorType(types.SimpleIteratorType):
    def __init__(self, item: types.Type) -> None:
        super().__init__(f"cursor[{item}]", item)


class ListType(types.SimpleIterableType):
    def __init__(self, item: types.Type) -> None:
        self.item = item
        super().__init__(f"slots[{item}]", CursorType(item))


def numba_type(kind: Any) -> types.Type:
    item = item_of(kind)
    return SCALARS.get(kind) or (ListType(numba_type(item)) if item else RecordType(kind))


@register_model(RecordType)
@register_model(ListType)
class AddressModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, SLOT.as_pointer())


@register_model(CursorType)
class CursorModel(models.StructModel):
    def __init__(self, manager: Any, kind: CursorType) -> None:
        index = types.EphemeralPointer(types.int64)
        members = [("items", ListType(kind.yield_type)), ("length", types.int64), ("index", index)]
        super().__init__(manager, kind, members)


@infer_getattr
class FieldTyping(AttributeTemplate):
    key = RecordType

    def generic_resolve(self, record: RecordType, name: str) -> types.Type | None:
        return numba_type(record.slots[name][1]) if name in record.slots else None


@infer_global(len)
@infer_global(operator.getitem)
@infer_global(operator.setitem)
class ListTyping(AbstractTemplate):
    def generic(self, arguments: tuple[Any, ...], _: Any) -> Any:
        items = arguments[0]
        if not isinstance(items, ListType):
            return None
        if self.key is len:
            return signature(types.int64, items)
        if self.key is operator.getitem:
            return signature(items.item, items, types.int64)
        return signature(types.none, items, types.int64, items.item)


def _tagged(builder: Any, access: Any, what: str) -> Any:
    """Tells LLVM that one field never overlaps another, so that it need not be read again."""
    module = builder.module
    kind = module.add_metadata([what, module.add_metadata(["slots"]), SLOT(0)])
    access.set_metadata("tbaa", module.add_metadata([kind, kind, SLOT(0)]))
    return access


def _load(context: Any, builder: Any, base: Any, index: Any, kind: types.Type, what: str) -> Any:
    stored = SLOT if kind == types.boolean else context.get_value_type(kind)
    address = builder.bitcast(builder.gep(base, [index], inbounds=True), stored.as_pointer())
    value = _tagged(builder, builder.load(address), what)
    return builder.trunc(value, ir.IntType(1)) if kind == types.boolean else value


def _store(builder: Any, base: Any, index: Any, value: Any, what: str) -> None:
    stored = builder.zext(value, SLOT) if value.type == ir.IntType(1) else value
    address = builder.bitcast(builder.gep(base, [index], inbounds=True), stored.type.as_pointer())
    _tagged(builder, builder.store(stored, address), what)


@lower_getattr_generic(RecordType)
def _get_field(context: Any, builder: Any, record: RecordType, base: Any, name: str) -> Any:
    slot, kind = record.slots[name]
    return _load(context, builder, base, SLOT(slot), numba_type(kind), f"{record}.{name}")


@lower_setattr_generic(RecordType)
def _set_field(context: Any, builder: Any, call: Any, arguments: Any, name: str) -> None:
    record, given = call.args
    slot, kind = record.slots[name]
    value = context.cast(builder, arguments[1], given, numba_type(kind))
    _store(builder, arguments[0], SLOT(slot), value, f"{record}.{name}")


@lower_builtin(operator.is_, RecordType, RecordType)
def _is_same(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return builder.icmp_unsigned("==", *arguments)


@lower_builtin(len, ListType)
def _length(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    return _load(context, builder, arguments[0], SLOT(-1), types.int64, "length")


@lower_builtin(operator.getitem, ListType, types.int64)
def _get_item(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    items = call.args[0]
    return _load(context, builder, arguments[0], arguments[1], items.item, items.name)


@lower_builtin(operator.setitem, ListType, types.int64, types.Any)
def _set_item(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    _store(builder, arguments[0], arguments[1], arguments[2], call.args[0].name)
    return context.get_dummy_value()


@lower_builtin("getiter", ListType)
def _iterate(context: Any, builder: Any, call: Any, arguments: Any) -> Any:
    cursor = context.make_helper(builder, call.return_type)
    cursor.items = arguments[0]
    cursor.length = _length(context, builder, call, arguments)
    cursor.index = cgutils.alloca_once_value(builder, SLOT(0))
    return cursor._getvalue()


@lower_builtin("iternext", CursorType)
@iternext_impl(RefType.UNTRACKED)
def _next_item(context: Any, builder: Any, call: Any, arguments: Any, result: Any) -> None:
    item = call.args[0].yield_type
    cursor = context.make_helper(builder, call.args[0], value=arguments[0])
    index = builder.load(cursor.index)
    has_more = builder.icmp_signed("<", index, cursor.length)
    result.set_valid(has_more)
    with builder.if_then(has_more):
        result.yield_(_load(context, builder, cursor.items, index, item, ListType(item).name))
        builder.store(builder.add(index, SLOT(1)), cursor.index)
