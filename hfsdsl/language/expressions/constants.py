"""Works out values that do not depend on the plan: numbers, quantities and `let` names."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from itertools import pairwise

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import (
    AbandonedError,
    FaultError,
    Findings,
    nearest,
    suggestion,
)
from hfsdsl.language.expressions.names import in_order_of_need
from hfsdsl.language.quantities import BASIC_UNITS, DURATION, NUMBER, UNITS, Quantity
from hfsdsl.language.syntax.includes import Program
from hfsdsl.language.syntax.parser import lone_value
from hfsdsl.language.syntax.tree import Node

PLAIN_TERMS = ("makespan", "tardiness", "setups", "labour", "batches", "surplus")
RESERVED_TERMS = frozenset(
    {*PLAIN_TERMS, "sum", "max", "min", "count", "start", "end", "release", "steps"}
)
FREE_TERMS = ("waiting", "earliness")  # a `let` may take these names, and then hides the term
TERM_WORDS = RESERVED_TERMS.union(FREE_TERMS)
_TOO_LONG = 10**limits.EXACT_DIGITS.most


class Constants:
    """Evaluates arithmetic on numbers, quantities and `let` names."""

    def __init__(self, findings: Findings, may_declare: Callable[[str], bool]) -> None:
        self._findings, self.may_declare = findings, may_declare
        self.declared: dict[str, Node] = {}
        self.used: set[str] = set()
        self._lets: dict[str, Quantity | Node] = {}  # a node is a date or a time of day
        self._known: dict[str, Quantity] = {}

    def define(self, program: Program, settings: Mapping[str, str]) -> None:
        definitions = {}
        for statement in program.top.every("let"):
            if self._findings.attempt(self._declare, statement[0]):
                definitions[statement[0].name] = statement[1]
        written = dict(definitions)
        for name, text in settings.items():
            if value := self._findings.attempt(self._setting, name, text):
                definitions[name] = value
                self.used.update(part.name for part in written[name].walk("name"))
        for name in in_order_of_need(definitions, "value", self._findings):
            self._findings.attempt(self._define, name, definitions[name], written[name])

    def moment(self, node: Node) -> Node | None:
        """The date or time of day that a value is, or names."""
        if node.kind == "name" and isinstance(named := self._lets.get(node.name), Node):
            self.used.add(node.name)
            return named
        return node if node.kind == "moment" else None

    def value(self, node: Node) -> Quantity:
        text = node.text
        if text not in self._known:
            self._known[text] = _of_sane_size(self._evaluate(node), node)
        return self._known[text]

    def factor(self, step: Node, before: Node) -> Quantity:
        """What a `*` or `/` multiplies by."""
        operand = step[0]
        if step.kind == "times":
            return self.value(operand)
        is_unit = operand.kind == "name" and self._may_be_unit(operand.text)
        # With `let t = 2`, `min/t` is still per tonne, and `min / t` is half.
        last = before.shape.last
        is_rate = self._may_be_unit(before.words.texts[last]) and before.words.touches_next(last)
        if is_unit and (is_rate or operand.name not in self.declared):
            divisor = UNITS[operand.text.lower()]
        else:
            divisor = self.value(operand)
        if len(divisor.amounts) > 1:
            raise FaultError("dimension", f"cannot divide by {divisor}", operand.span)
        [(dimension, amount)] = divisor.amounts.items()
        if not amount:
            raise FaultError(
                "division-by-zero", "this divides by zero", operand.span, "use another value"
            )
        return Quantity.of(1 / amount, dimension.inverse())

    def _may_be_unit(self, word: str) -> bool:
        return word.lower() in (BASIC_UNITS if word in self.declared else UNITS)

    def _evaluate(self, node: Node) -> Quantity:
        match node.kind:
            case "number":
                if len(node.text) > limits.DIGITS.most + ("." in node.text):
                    raise limits.DIGITS.passed(node.span)
                return Quantity.of(Fraction(node.text))
            case "name" | "never":
                return self._named(node)
            case "group" | "plus":
                return self.value(node[0])
            case "negative" | "minus":
                return -self.value(node[0])
            case "percentage":
                return Quantity({NUMBER: self._bare(node[0]) / 100}, is_percentage=True)
            case "quantity":
                return self._with_units(node)
            case "sum":
                total = self.value(node[0])
                for part in node.parts[1:]:
                    total = _of_sane_size(total + self._evaluate(part), node)
                return total
            case "product":
                parts = node.parts
                total = self.value(parts[0])
                for before, step in pairwise(parts):
                    total = _multiplied(total, self.factor(step, before), node)
                return total
            case "moment":
                message = "a date or a time of day cannot stand here"
                raise FaultError("dimension", message, node.span, "a duration looks like 90 min")
        raise _depends_on_plan(node)

    def _with_units(self, node: Node) -> Quantity:
        parts = node.parts
        pieces = [
            UNITS[unit.text.lower()].scaled(self._bare(number), NUMBER, False)
            for number, unit in zip(parts[::2], parts[1::2], strict=True)
        ]
        total = sum(pieces[1:], pieces[0])
        if len(pieces) > 1 and total.only(DURATION) is None:
            hint = "only a duration may have several parts, as in 1 h 30 min"
            raise FaultError("dimension", "these quantities stand side by side", node.span, hint)
        return total

    def _bare(self, node: Node) -> Fraction:
        value = self.value(node)
        amount = value.only(NUMBER)
        if amount is None or value.is_percentage:
            message = f"{node.text} is {value} already"
            raise FaultError("dimension", message, node.span, "remove the unit after it")
        return amount

    def _named(self, node: Node) -> Quantity:
        name = node.name
        self.used.add(name)
        if isinstance(value := self._lets.get(name), Quantity):
            return value
        if value:
            message = f"'{name}' is a date or a time of day, which cannot stand here"
            raise FaultError("dimension", message, node.span)
        if name in self.declared or self.may_declare(name):
            raise AbandonedError
        if name.lower() in TERM_WORDS - {"min"}:
            raise _depends_on_plan(node)
        hint = f"define it with `let {node.text} = …`"
        if name.lower() in UNITS:
            hint = f"a unit follows a number, as in 5 {name}"
        elif meant := nearest(name, [*self.declared, *PLAIN_TERMS, *FREE_TERMS]):
            hint = f"did you mean '{meant}'?"
        raise FaultError("unknown-name", f"no value is called '{name}'", node.span, hint)

    def _declare(self, node: Node) -> bool:
        name = node.new_name()
        if name in self.declared:
            related = ((self.declared[name].span, "first defined here"),)
            hint = f"to try another value, use --set {name}=…"
            message = f"'{name}' has a value already"
            raise FaultError("duplicate-name", message, node.span, hint, related)
        self.declared[name] = node
        if name.lower() in RESERVED_TERMS:
            message = f"`{name}` is a term of objectives and requirements"
            raise FaultError("reserved", message, node.span, "choose another name")
        return True

    def _setting(self, name: str, text: str) -> Node | None:
        if name in self.declared:
            return lone_value(text, f"--set {name}")
        if self.may_declare(name):
            return None
        otherwise = f"only a `let` can be set; add `let {name} = {text}` to the plant"
        hint = suggestion(name, self.declared, "values that can be set", otherwise)
        raise FaultError("unknown-name", f"cannot set '{name}': no `let` has that name", None, hint)

    def _define(self, name: str, node: Node, written: Node) -> None:
        self._lets[name] = value = self.moment(node) or self.value(node)
        if node is written or isinstance(value, Node) or written.kind == "moment":
            return
        # Under `let clean = 30 min`, `--set clean=45` is wrong where it is set, not where used.
        own = None if any(written.walk("name")) else self._findings.attempt(self.value, written)
        if own and len(own.amounts) == len(value.amounts) == 1 and str(own) != str(value):
            del self._lets[name]
            related = ((written.span, "its value in the plant"),)
            message = f"'{name}' is {own}, but is set to {value}"
            hint = f"write it like {written.text}"
            raise FaultError("dimension", message, node.span, hint, related)


def _multiplied(left: Quantity, right: Quantity, node: Node) -> Quantity:
    if len(right.amounts) > 1 or (right.volume_unit and len(left.amounts) == 1):
        left, right = right, left
    if len(right.amounts) > 1:
        raise FaultError("dimension", f"cannot multiply {left} by {right}", node.span)
    [(dimension, amount)] = right.amounts.items()
    return _of_sane_size(left.scaled(amount, dimension, right.is_percentage), node)


def _of_sane_size(value: Quantity, node: Node) -> Quantity:
    for dimension, amount in value.amounts.items():
        if max(abs(amount.numerator), amount.denominator) >= _TOO_LONG:
            raise limits.EXACT_DIGITS.passed(node.span)
        if max(map(abs, dimension)) > 2:
            raise FaultError("dimension", "these units multiply to nothing of use", node.span)
    return value


def _depends_on_plan(node: Node) -> FaultError:
    message = f"{node.text} depends on the plan, but a fixed value is needed here"
    hint = "terms belong in `minimize` and `require`"
    return FaultError("not-constant", message, node.span, hint)
