"""Reads a value as what its place calls for: a duration, an amount, a count or a share."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.expressions.constants import Constants
from hfsdsl.language.quantities import Dimension, Measured, Quantity
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Measure
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.wording import listed

N = TypeVar("N", int, Fraction)

_LONGEST = limits.HOURS.most * 3600
_COMMON_UNITS = ("kg", "t", "L", "pcs")
_UNIT_HINTS = {q.DURATION: "{0} min or {0} h"}


@dataclass(frozen=True)
class Timing:
    """A `Formula` as it is written, in seconds, before its product's measure is known."""

    fixed: Fraction = Fraction(0)
    per_amount: tuple[tuple[Measure, Fraction], ...] = ()
    per_operator: Fraction = Fraction(0)

    def __add__(self, other: "Timing") -> "Timing":
        return Timing(
            self.fixed + other.fixed,
            self.per_amount + other.per_amount,
            self.per_operator + other.per_operator,
        )


class Values(Constants):
    """Reads values by their kind. It remembers durations, which large plants repeat very often."""

    def __init__(self, findings: Findings, may_declare: Callable[[str], bool]) -> None:
        super().__init__(findings, may_declare)
        self._durations: dict[str, Fraction] = {}
        self._timings: dict[str, Timing] = {}

    def seconds(self, node: Node) -> Fraction:
        text = node.text
        if text not in self._durations:
            seconds = self._amount(node, q.DURATION) * MINUTE
            if seconds > _LONGEST:
                raise limits.HOURS.passed(node.span)
            self._durations[text] = seconds
        return self._durations[text]

    def measured(self, node: Node, hint: str | None = None) -> Measured:
        """A mass, a volume or a number of pieces."""
        value = self.value(node)
        if (amount := value.measured()) is None:
            if node.kind == "number":
                hint = hint or f"write {listed((f'{node.text} {u}' for u in _COMMON_UNITS), 'or')}"
                raise FaultError("no-unit", f"{node.text} needs a unit", node.span, hint)
            message = f"expected an amount, but this is {value}"
            hint = hint or "write it like 5 kg, 5 t, 5 L or 5 pcs"
            raise FaultError("dimension", message, node.span, hint)
        if self._amount(node, q.DIMENSIONS[amount.measure]) > limits.AMOUNT.most:
            raise (limits.TONNES if value.only(q.MASS) else limits.AMOUNT).passed(node.span)
        return amount

    def number(self, node: Node) -> Fraction:
        number = self._amount(node, q.NUMBER)
        if number > limits.FACTOR.most:
            raise limits.FACTOR.passed(node.span)
        return number

    def whole(self, node: Node, ceiling: limits.Ceiling, dimension: Dimension = q.NUMBER) -> int:
        count = self._amount(node, dimension)
        if count.denominator != 1 or self.value(node).is_percentage:
            message = f"expected a whole number, but this is {q.figure(count)}"
            raise FaultError("not-whole", message, node.span, "round it up or down")
        if count > ceiling.most:
            raise ceiling.passed(node.span)
        return int(count)

    def share(self, node: Node) -> Fraction:
        if not (value := self.value(node)).is_percentage:
            message = f"expected a percentage, but this is {value}"
            raise FaultError("dimension", message, node.span, "write it like 40%")
        return self.number(node)

    def timing(self, node: Node) -> Timing:
        text = node.text
        if text not in self._timings:
            kinds = {q.DURATION, q.PER_OPERATOR, *q.TIME_PER.values()}
            if not self.value(node).amounts.keys() <= kinds:
                terms = [node[0], *(p[0] for p in node.parts[1:])] if node.kind == "sum" else []
                part = next((t for t in terms if not self.value(t).amounts.keys() <= kinds), node)
                raise mismatch(part, self.value(part), q.DURATION)
            self._timings[text] = _timing(self.value(node), node)
        return self._timings[text]

    def rate(self, node: Node) -> Timing:
        """The time that a speed, such as 600 L/h, stands for."""
        value = self.value(node)
        for per in q.TIME_PER.values():
            if (speed := value.only(per.inverse())) is not None:
                return _timing(Quantity.of(1 / above_zero(speed, node, "a rate"), per), node)
        message = f"expected an amount per duration, but this is {value}"
        raise FaultError("dimension", message, node.span, "write it like 600 L/h or 40 pcs/min")

    def _amount(self, node: Node, dimension: Dimension) -> Fraction:
        value = self.value(node)
        amount = value.only(dimension)
        if amount is None:
            raise mismatch(node, value, dimension)
        if amount < 0:
            is_range = node.kind == "sum" and dimension == q.NUMBER
            hint = (
                "a range is written with two points, as in 4..6" if is_range else "use 0 for none"
            )
            raise FaultError("negative", "this cannot be less than zero", node.span, hint)
        return amount


def _timing(value: Quantity, node: Node) -> Timing:
    seconds = {dimension: amount * MINUTE for dimension, amount in value.amounts.items()}
    if max(map(abs, seconds.values())) > _LONGEST:
        raise limits.HOURS.passed(node.span)
    return Timing(
        seconds.get(q.DURATION, Fraction(0)),
        tuple((measure, seconds[per]) for measure, per in q.TIME_PER.items() if seconds.get(per)),
        seconds.get(q.PER_OPERATOR, Fraction(0)),
    )


def above_zero(size: N, node: Node, what: str, hint: str = "use another value") -> N:
    if size <= 0:
        raise FaultError("zero", f"{what} must be more than zero", node.span, hint)
    return size


def mismatch(node: Node, value: Quantity, wanted: Dimension) -> FaultError:
    if node.kind == "number" and wanted in _UNIT_HINTS:
        units = _UNIT_HINTS[wanted].format(node.text)
        return FaultError("no-unit", f"{node.text} needs a unit", node.span, f"write {units}")
    hint = None
    if wanted == q.DURATION and any(value.only(per.inverse()) for per in q.TIME_PER.values()):
        hint = f"for a speed, write `rate {node.text}`, or 1 / ({node.text}) in a formula"
    elif wanted in _UNIT_HINTS:
        hint = f"write it like {_UNIT_HINTS[wanted].format(5)}"
    return FaultError("dimension", f"expected {wanted}, but this is {value}", node.span, hint)
