"""Reads a value as what its place calls for: a duration, a mass, a count or a share."""

from collections.abc import Callable
from fractions import Fraction

from hfsdsl.language import limits
from hfsdsl.language import quantities as q
from hfsdsl.language.diagnostics.findings import FaultError, Findings
from hfsdsl.language.expressions.constants import Constants
from hfsdsl.language.quantities import Dimension, Quantity
from hfsdsl.language.syntax.tree import Node
from hfsdsl.plant.ir import Formula

MINUTE = 60
_LONGEST = limits.HOURS.most * 3600
_UNIT_HINTS = {q.DURATION: "{0} min or {0} h", q.MASS: "{0} kg or {0} t"}


class Values(Constants):
    """Remembers durations by their text, since large plants repeat a few of them very often."""

    def __init__(self, findings: Findings, may_declare: Callable[[str], bool]) -> None:
        super().__init__(findings, may_declare)
        self._durations: dict[str, Fraction] = {}
        self._formulas: dict[str, Formula] = {}

    def seconds(self, node: Node) -> Fraction:
        text = node.text
        if text not in self._durations:
            seconds = self._amount(node, q.DURATION) * MINUTE
            if seconds > _LONGEST:
                raise limits.HOURS.passed(node.span)
            self._durations[text] = seconds
        return self._durations[text]

    def kilograms(self, node: Node) -> Fraction:
        kg = self._amount(node, q.MASS)
        if kg > limits.TONNES.most * 1000:
            raise limits.TONNES.passed(node.span)
        return kg

    def number(self, node: Node) -> Fraction:
        number = self._amount(node, q.NUMBER)
        if number > limits.FACTOR.most:
            raise limits.FACTOR.passed(node.span)
        return number

    def whole(self, node: Node, ceiling: limits.Ceiling, dimension: Dimension = q.NUMBER) -> int:
        count = self._amount(node, dimension)
        if count.denominator != 1 or self.value(node).is_percentage:
            message = f"expected a whole number, but this is {q.plain(count)}"
            raise FaultError("not-whole", message, node.span, "round it up or down")
        if count > ceiling.most:
            raise ceiling.passed(node.span)
        return int(count)

    def share(self, node: Node) -> Fraction:
        if not (value := self.value(node)).is_percentage:
            message = f"expected a percentage, but this is {value}"
            raise FaultError("dimension", message, node.span, "write it like 40%")
        return self.number(node)

    def formula(self, node: Node) -> Formula:
        text = node.text
        if text not in self._formulas:
            amounts = self.value(node).amounts
            kinds = (q.DURATION, q.PER_MASS, q.PER_OPERATOR)
            if not amounts.keys() <= set(kinds):
                terms = [node[0], *(p[0] for p in node.parts[1:])] if node.kind == "sum" else []
                wrong = (t for t in terms if not self.value(t).amounts.keys() <= set(kinds))
                part = next(wrong, node)
                raise mismatch(part, self.value(part), q.DURATION)
            seconds = [amounts.get(kind, Fraction(0)) * MINUTE for kind in kinds]
            if max(map(abs, seconds)) > _LONGEST:
                raise limits.HOURS.passed(node.span)
            self._formulas[text] = Formula(*seconds)
        return self._formulas[text]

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


def mismatch(node: Node, value: Quantity, wanted: Dimension) -> FaultError:
    if node.kind == "number" and wanted in _UNIT_HINTS:
        units = _UNIT_HINTS[wanted].format(node.text)
        return FaultError("no-unit", f"{node.text} needs a unit", node.span, f"write {units}")
    hint = None
    if wanted == q.DURATION and value.only(q.PER_MASS.inverse()):
        hint = f"for a speed, write 1 / ({node.text})"
    elif wanted in _UNIT_HINTS:
        hint = f"write it like {_UNIT_HINTS[wanted].format(5)}"
    return FaultError("dimension", f"expected {wanted}, but this is {value}", node.span, hint)
