"""Translating a kernel's expressions, in Python's order of evaluation."""

import ast
from contextlib import ExitStack
from typing import Any

from hfsdsl.search.native.compiler.frame import Frame, unpacked
from hfsdsl.search.native.compiler.kinds import Value, fields_of, widest
from hfsdsl.search.native.compiler.operations import (
    arithmetic,
    called,
    comparison,
    constant,
    truth_of,
)
from hfsdsl.search.native.errors import Unsupported
from hfsdsl.search.native.memory import item_of


def value_of(frame: Frame, node: ast.expr) -> Value:
    if _is_constant(frame, node):
        return constant(evaluated(frame, node))
    match node:
        case ast.Name() | ast.Attribute() | ast.Subscript():
            slot = slot_of(frame, node)
            return frame.computed(slot.code, slot.kind)
        case ast.BinOp(left, operator, right):
            return arithmetic(frame, operator, value_of(frame, left), value_of(frame, right))
        case ast.UnaryOp(ast.USub(), operand):
            return arithmetic(frame, ast.Mult(), constant(-1), value_of(frame, operand))
        case ast.UnaryOp(ast.Not(), operand):
            return Value(f"(!{condition(frame, operand).code})", bool)
        case ast.BoolOp():
            return _connected(frame, node, is_condition=False)
        case ast.Compare():
            return _compared(frame, node)
        case ast.IfExp():
            return _chosen(frame, node)
        case ast.Tuple(parts):
            return frame.packed([value_of(frame, part) for part in parts])
        case ast.Call(function, arguments, []) if _is_constant(frame, function):
            values = [value_of(frame, argument) for argument in arguments]
            return called(frame, evaluated(frame, function), values)
    raise Unsupported(f"`{ast.unparse(node)}` does not compile")


def condition(frame: Frame, node: ast.expr) -> Value:
    if isinstance(node, ast.BoolOp):
        return _connected(frame, node, is_condition=True)
    return truth_of(value_of(frame, node))


def slot_of(frame: Frame, node: ast.expr) -> Value:
    """A variable, a field or an item, as C that can be read or assigned to."""
    match node:
        case ast.Name(name) if f"{name}_" in frame.variables:
            return Value(f"{name}_", frame.variables[f"{name}_"])
        case ast.Attribute(owner, name):
            record = value_of(frame, owner)
            if kind := fields_of(record.kind).get(name):
                frame.write(frame.macro("CHECK_SET", record))
                return Value(f"{record.code}->{name}_", kind)
        case ast.Subscript(owner, key):
            items = value_of(frame, owner)
            if (parts := unpacked(items)) and _is_constant(frame, key):
                return parts[int(evaluated(frame, key))]
            if _is_constant(frame, key) and evaluated(frame, key) < 0:
                raise Unsupported("a kernel indexes from the front only")
            return item_at(frame, items, value_of(frame, key))
    raise Unsupported(f"`{ast.unparse(node)}` is no variable, field or item")


def item_at(frame: Frame, items: Value, index: Value) -> Value:
    if not item_of(items.kind):
        raise Unsupported(f"{items.kind} is not a list")
    frame.write(frame.macro("CHECK_INDEX", items, frame.converted(index, int)))
    return Value(f"{items.code}[{index.code}].value", item_of(items.kind))


def evaluated(frame: Frame, node: ast.expr) -> Any:
    """What a constant expression means in the kernel's module."""
    return eval(compile(ast.Expression(node), frame.place, "eval"), frame.kernel.__globals__)


def _is_constant(frame: Frame, node: ast.expr) -> bool:
    match node:
        case ast.Name(name):
            return name not in frame.kernel.__code__.co_varnames
        case ast.Attribute(value=inner) | ast.UnaryOp(operand=inner):
            return _is_constant(frame, inner)
        case ast.BinOp(left, _, right):
            return _is_constant(frame, left) and _is_constant(frame, right)
    return isinstance(node, ast.Constant)


def _connected(frame: Frame, node: ast.BoolOp, *, is_condition: bool) -> Value:
    """`and` or `or`. Outside a condition Python gives an operand itself, so each must be a bool."""
    result = frame.temporary(bool)
    goes_on = result.code if isinstance(node.op, ast.And) else f"!{result.code}"
    with ExitStack() as blocks:
        for operand in node.values:
            value = condition(frame, operand) if is_condition else value_of(frame, operand)
            frame.write(f"{result.code} = {frame.converted(value, bool).code}")
            blocks.enter_context(frame.block(f"if ({goes_on})"))
    return result


def _compared(frame: Frame, node: ast.Compare) -> Value:
    left = value_of(frame, node.left)
    match node:
        case ast.Compare(_, [ast.In() | ast.NotIn() as operator], [ast.Tuple(members)]):
            tests = [comparison(ast.Eq(), left, value_of(frame, member)) for member in members]
            negation = "!" if isinstance(operator, ast.NotIn) else ""
            return frame.computed(f"{negation}({' || '.join(tests)})", bool)
    result = frame.temporary(bool)
    with ExitStack() as blocks:
        for order, operand in zip(node.ops, node.comparators, strict=True):
            right = value_of(frame, operand)
            frame.write(f"{result.code} = {comparison(order, left, right)}")
            blocks.enter_context(frame.block(f"if ({result.code})"))
            left = right
    return result


def _chosen(frame: Frame, node: ast.IfExp) -> Value:
    test = condition(frame, node.test)
    with frame.block(f"if ({test.code})"):
        one = value_of(frame, node.body)
    with frame.block("else"):
        other = value_of(frame, node.orelse)
    return frame.computed(f"{test.code} ? {one.code} : {other.code}", widest(one.kind, other.kind))
