"""Arithmetic, comparisons and calls, on values that have been computed."""

import ast
import math
from functools import cache
from types import NoneType
from typing import Any, get_type_hints

from hfsdsl.search.native.compiler.frame import Frame, Kernel
from hfsdsl.search.native.compiler.kinds import NUMBERS, Value, widest
from hfsdsl.search.native.errors import Unsupported
from hfsdsl.search.native.memory import item_of

BITWISE = (ast.BitAnd, ast.BitOr, ast.BitXor)
OPERATORS = {
    bool: BITWISE,
    int: (ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod, ast.LShift, ast.RShift, *BITWISE),
    float: (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow),
}
ORDERS = {ast.Eq: "==", ast.NotEq: "!=", ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">="}
IDENTITIES = {ast.Is: "==", ast.IsNot: "!="}


def constant(number: object) -> Value:
    if isinstance(number, float) and not math.isnan(number):
        return Value(f"({float.hex(number).replace('inf', '(double)INFINITY')})", float)
    if isinstance(number, int) and abs(number) < 2**63:
        return Value(f"((int64_t){int(number)})", bool if isinstance(number, bool) else int)
    raise Unsupported(f"a constant must be a number of 64 bits, not {number!r}")


def arithmetic(frame: Frame, operator: ast.operator, left: Value, right: Value) -> Value:
    least = float if isinstance(operator, ast.Div) else bool if type(operator) in BITWISE else int
    kind = widest(left.kind, right.kind, least)
    name = type(operator).__name__
    if type(operator) not in OPERATORS[kind]:
        raise Unsupported(f"the operator {name} does not compile for {kind}")
    operands = frame.converted(left, kind), frame.converted(right, kind)
    return frame.computed(frame.macro(f"{widest(kind, int).__name__}_{name}", *operands), kind)


def comparison(operator: ast.cmpop, left: Value, right: Value) -> str:
    signs = ORDERS if widest(left.kind, right.kind) in NUMBERS else IDENTITIES
    for kind, sign in signs.items():
        if isinstance(operator, kind):
            return f"{left.code} {sign} {right.code}"
    raise Unsupported("compare numbers by size, and records with `is`")


def truth_of(value: Value) -> Value:
    if item_of(value.kind):
        return Value(f"(LENGTH({value.code}) != 0)", bool)
    if value.kind not in NUMBERS:
        raise Unsupported(f"{value.kind} is neither true nor false")
    return Value(f"({value.code} != 0)", bool)


@cache
def signature(kernel: Kernel) -> tuple[dict[str, Any], Any]:
    """The types of a kernel's parameters, and of its result."""
    hints = get_type_hints(kernel)
    result = hints.pop("return", NoneType)
    return hints, result


def called(frame: Frame, function: Any, arguments: list[Value]) -> Value:
    match arguments:
        case [items] if function is len and item_of(items.kind):
            return frame.computed(f"LENGTH({items.code})", int)
        case [value] if function is bool:
            return truth_of(value)
        case [value] if function is int and value.kind is float:
            return frame.computed(frame.macro("float_int", value), int)
        case [value] if function in (int, float):
            return frame.converted(value, function)
        case [value] if function is abs:
            kind = widest(value.kind, int)
            return frame.computed(frame.macro(f"{kind.__name__}_abs", value), kind)
        case [value] if function in (math.exp, math.log, math.sqrt):
            name = f"float_{function.__name__}"
            return frame.computed(frame.macro(name, frame.converted(value, float)), float)
        case [best, *others] if function in (min, max) and others:
            for other in others:
                beats = comparison(ast.Lt() if function is min else ast.Gt(), other, best)
                kind = widest(best.kind, other.kind)
                best = frame.computed(f"{beats} ? {other.code} : {best.code}", kind)
            return best
    return _kernel_called(frame, function, arguments)


def _kernel_called(frame: Frame, kernel: Kernel, arguments: list[Value]) -> Value:
    name = frame.link(kernel)
    parameters, result = signature(kernel)
    if len(arguments) != len(parameters):
        raise Unsupported(f"{kernel.__name__} takes {len(parameters)} arguments, all by position")
    given = map(frame.converted, arguments, parameters.values())
    code = f"{name}({', '.join(argument.code for argument in given)})"
    if result is not NoneType:
        return frame.computed(code, result)
    frame.write(code)
    return Value("", NoneType)
