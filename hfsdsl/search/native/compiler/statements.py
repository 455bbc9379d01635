"""Translating a kernel's statements."""

import ast

from hfsdsl.search.native.compiler.expressions import (
    condition,
    evaluated,
    item_at,
    slot_of,
    value_of,
)
from hfsdsl.search.native.compiler.frame import Frame, unpacked
from hfsdsl.search.native.compiler.kinds import Value
from hfsdsl.search.native.compiler.operations import arithmetic, called, constant, signature
from hfsdsl.search.native.errors import Unsupported


def translate(frame: Frame, body: list[ast.stmt]) -> None:
    for node in body:
        frame.line = node.lineno
        _statement(frame, node)


def _statement(frame: Frame, node: ast.stmt) -> None:
    match node:
        case ast.Pass() | ast.Expr(ast.Constant()):
            pass
        case ast.Expr(expression):
            value_of(frame, expression)
        case ast.Assign(targets, expression):
            value = value_of(frame, expression)
            for target in targets:
                _assign(frame, target, value)
        case ast.AnnAssign(target, annotation, ast.expr() as expression):
            value = frame.converted(value_of(frame, expression), evaluated(frame, annotation))
            _assign(frame, target, value)
        case ast.AugAssign(target, operator, expression):
            slot = slot_of(frame, target)
            old = frame.computed(slot.code, slot.kind)
            _store(frame, slot, arithmetic(frame, operator, old, value_of(frame, expression)))
        case ast.If(test, body, otherwise):
            with frame.block(f"if ({condition(frame, test).code})"):
                translate(frame, body)
            with frame.block("else"):
                translate(frame, otherwise)
        case ast.While(test, body, []):
            with frame.block("for (;;)"):
                frame.write(f"if (!{condition(frame, test).code}) break")
                translate(frame, body)
        case ast.For(orelse=[]):
            _loop(frame, node)
        case ast.Break() | ast.Continue() | ast.Return(None):
            frame.write(ast.unparse(node))
        case ast.Return(ast.expr() as expression):
            _, result = signature(frame.kernel)
            frame.write(f"return {frame.converted(value_of(frame, expression), result).code}")
        case _:
            raise Unsupported(f"`{ast.unparse(node).splitlines()[0]}` does not compile")


def _assign(frame: Frame, target: ast.expr, value: Value) -> None:
    """A variable keeps the type of its first value, as it does for mypy."""
    if isinstance(target, ast.Tuple) and len(target.elts) == len(unpacked(value)):
        for inner, part in zip(target.elts, unpacked(value), strict=True):
            _assign(frame, inner, part)
    elif not (isinstance(target, ast.Name) and target.id == "_"):
        if isinstance(target, ast.Name):
            frame.variables.setdefault(f"{target.id}_", value.kind)
        _store(frame, slot_of(frame, target), value)


def _store(frame: Frame, slot: Value, value: Value) -> None:
    frame.write(f"{slot.code} = {frame.converted(value, slot.kind).code}")


def _loop(frame: Frame, node: ast.For) -> None:
    """Over a range or a list."""
    match node.iter:
        case ast.Call(ast.Name("range"), arguments, []):
            items, bounds = None, [frame.converted(value_of(frame, a), int) for a in arguments]
        case _:
            items = value_of(frame, node.iter)
            bounds = [called(frame, len, [items])]
    if len(bounds) == 1:
        bounds.insert(0, constant(0))
    start, stop, step = (bound.code for bound in [*bounds, constant(1)][:3])
    counter = frame.temporary(int)
    goes_on = f"{step} > 0 ? {counter.code} < {stop} : {counter.code} > {stop}"
    with frame.block(f"for ({counter.code} = {start}; {goes_on}; {counter.code} += {step})"):
        _assign(frame, node.target, item_at(frame, items, counter) if items else counter)
        translate(frame, node.body)
