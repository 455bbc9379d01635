"""Rewrites a model in small numbers, as long addition does: digit by digit, with carries.

The rewritten model has the same solutions in whole numbers, but for rows that may be loosened.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from math import gcd, isqrt

from hfsdsl.algebra.linear import Comparison, Linear, total
from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Implication, Model, Origin, Row, Variable
from hfsdsl.algebra.rows import variables_outside_rows

# Every radix is a power of this, since users' weights then have the fewest digits that are not 0.
_BASE = 10


@dataclass(frozen=True)
class InDigits:
    """A model whose numbers are small, and the way back to the one that it stands for."""

    model: Model
    # The objective is `offset` plus each level times its worth, and is least where the levels are
    # minimised in turn. Of several levels, each is one variable, which is never below 0.
    levels: Sequence[tuple[int, Linear]]
    offset: int
    variable_count: int  # of the original model, whose variables keep their places
    replaced: Mapping[int, Linear]  # the variables that were too large, each in its digits

    def original_values(self, values: Sequence[float]) -> list[float]:
        """Whole variables are rounded, so that no weight can magnify a solver's tolerance."""
        pairs = zip(self.model.variables, values, strict=True)
        whole = [round(value) if variable.integral else value for variable, value in pairs]
        original = whole[: self.variable_count]
        for index, digits in self.replaced.items():
            original[index] = digits.value(whole)
        return original


def in_digits(model: Model, largest: int, pulse: Callable[[], None] = lambda: None) -> InDigits:
    """Splits each variable, row and objective that can grow past `largest`, and keeps the rest.

    `pulse` is called often, so that the caller can give up by raising an exception.
    """
    count, most = len(model.variables), largest // _BASE
    if any(model.variables[index].size > most for index in variables_outside_rows(model)):
        kinds = {type(constraint) for constraint in model.constraints}
        model = lower(model, frozenset(kinds & {Implication}), pulse)  # intervals have no digits
    writer = _Writer(model, largest)
    for index, variable in enumerate(model.variables):
        if variable.size > most:
            writer.replace_variable(index)
    for constraint in model.constraints:
        pulse()
        if isinstance(constraint, Row | Implication) and not writer.takes(constraint):
            writer.rewrite(constraint)
        else:
            writer.model.constraints.append(constraint)
    levels, offset = writer.levels(model.objective)
    replaced = {index: digits for index, digits in writer.replaced.items() if index < count}
    return InDigits(writer.model, levels, offset, count, replaced)


class _Writer:
    """Builds the model in small numbers."""

    def __init__(self, model: Model, largest: int) -> None:
        self.largest = largest
        self.model = replace(
            model, variables=list(model.variables), constraints=[], start=dict(model.start)
        )
        self.replaced: dict[int, Linear] = {}

    def takes(self, rule: Row | Implication) -> bool:
        """Whether the rule can stay as it is."""
        row = rule.comparison
        if self.replaced:
            conditions = rule.conditions if isinstance(rule, Implication) else ()
            if any(self.replaced.keys() & part.terms for part in (Linear(row.terms), *conditions)):
                return False
        return max(self._reach(row.terms), abs(row.low or row.high or 0)) <= self.largest

    def replace_variable(self, index: int) -> None:
        old, start = self.model.variables[index], self.model.start.pop(index, None)
        self.model.variables[index] = Variable(old.name, 0, 0)
        radix = self._radix({})
        digits = self._digits(old, radix, start, most=radix)
        self.replaced[index] = old.low + total(worth * digit for worth, digit in digits)
        self._at_most(self.replaced[index] - old.high, Origin("range of", old.name))

    def rewrite(self, rule: Row | Implication) -> None:
        row = rule.comparison
        conditions = rule.conditions if isinstance(rule, Implication) else ()
        body, when = self._substituted(Linear(row.terms)), [*map(self._substituted, conditions)]
        if row.high is not None:
            self._at_most(body - row.high, rule.origin, when)
        if row.low is not None:
            self._at_most(row.low - body, rule.origin, when)

    def levels(self, objective: Linear) -> tuple[list[tuple[int, Linear]], int]:
        """The objective's levels with their worths, and its offset."""
        objective = self._substituted(objective)
        factor, steps = _factored(objective.terms)
        if self._reach(steps.terms) <= self.largest:
            return [(factor, steps)], objective.constant
        value = Variable("objective", *self.model.bounds(steps))
        radix, start = self._radix(steps.terms), self.model.value_at_start(steps)
        digits = self._digits(value, radix, start, most=self.largest // _BASE)
        ceiling = value.low + total(worth * digit for worth, digit in digits)
        self._at_most(steps - ceiling, Origin("meaning of", "objective"), radix=radix)
        levels = [(factor * worth, digit) for worth, digit in reversed(digits)]
        return levels, objective.constant + factor * value.low

    def _digits(
        self, whole: Variable, radix: int, start: float | None, most: int
    ) -> list[tuple[int, Linear]]:
        """New variables, with their worths, that count up from `whole.low`; the lowest first."""
        digits: list[tuple[int, Linear]] = []
        worth, is_last = 1, False
        while not is_last:
            rest = (whole.high - whole.low) // worth
            is_last = rest <= most
            digit = self.model.integer(f"{whole.name} digit", 0, rest if is_last else radix - 1)
            if start is not None:
                above = (int(start) - whole.low) // worth
                self.model.suggest(digit, above if is_last else above % radix)
            digits.append((worth, digit))
            worth *= radix
        return digits

    def _at_most(
        self, excess: Linear, origin: Origin, when: Sequence[Linear] = (), radix: int | None = None
    ) -> None:
        """Keeps `excess` at or below zero, in a row for each digit of its weights."""
        least, most = self.model.bounds(excess)
        if least > 0 or most <= 0:
            self.model.add(Linear(constant=int(least > 0)) <= 0, origin, when=when)
            return
        factor, body = _factored(excess.terms)
        side = -excess.constant // factor
        radix = radix or self._radix(body.terms)
        while self._reach(body.terms) > self.largest and _heaviest(body) >= radix:
            upper = total(_truncated(w, radix) * Linear({i: 1}) for i, w in body.terms.items())
            side, last_digit = divmod(side, radix)
            body = upper + self._carry(body - radix * upper - last_digit, radix, origin)
        # What is still too large is a long sum. Rounding must not cut off any of its solutions.
        margin = self._reach(body.terms) // (_BASE * self.largest)
        self.model.add(_loosely(body - side - margin), origin, when=when)

    def _carry(self, amount: Linear, radix: int, origin: Origin) -> Linear:
        """A whole number that is at least `amount / radix`; for a shortcut, the least it can be."""
        least, most = (-(-bound // radix) for bound in self.model.bounds(amount))
        if origin.is_shortcut:
            return Linear(constant=least)
        carry = self.model.integer("carry", least, most)
        if (start := self.model.value_at_start(amount)) is not None:
            self.model.suggest(carry, -(-int(start) // radix))
        self.model.add(_loosely(amount - radix * carry), origin)
        self.model.has_carries = True
        variables = self.model.variables
        for index in amount.terms:  # a real one would pass on a tolerance, times its weight
            variables[index] = replace(variables[index], integral=True)
        return carry

    def _radix(self, terms: Mapping[int, int]) -> int:
        """The largest at which one digit of each weight makes a row that is small enough."""
        room = self.largest // max(self._reach(dict.fromkeys(terms, 1)), isqrt(self.largest))
        radix = _BASE
        while radix * _BASE <= room:
            radix *= _BASE
        return radix

    def _reach(self, terms: Mapping[int, int]) -> int:
        """The most that the terms can add up to, whatever their signs."""
        variables = self.model.variables
        return sum(abs(weight) * (variables[index].size or 1) for index, weight in terms.items())

    def _substituted(self, expression: Linear) -> Linear:
        parts = (w * self.replaced.get(i, Linear({i: 1})) for i, w in expression.terms.items())
        return total(parts) + expression.constant


def _loosely(excess: Linear) -> Comparison:
    """At most zero, with half a unit to spare, lest a chain of carries magnify a rounding error."""
    return 2 * excess <= 1


def _factored(terms: Mapping[int, int]) -> tuple[int, Linear]:
    factor = gcd(*terms.values()) or 1
    return factor, Linear({index: weight // factor for index, weight in terms.items()})


def _heaviest(expression: Linear) -> int:
    return max(map(abs, expression.terms.values()))


def _truncated(weight: int, radix: int) -> int:
    """Towards zero, so that a small weight of either sign has one digit."""
    return weight // radix if weight > 0 else -(-weight // radix)
