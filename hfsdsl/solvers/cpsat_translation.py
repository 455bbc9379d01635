"""A neutral model in CP-SAT's terms. Importing this module imports OR-Tools."""

from collections.abc import Hashable, Sequence
from itertools import combinations
from typing import Any

from ortools.sat.python import cp_model

from hfsdsl.algebra.linear import Comparison, Linear
from hfsdsl.algebra.model import (
    Constraint,
    Cumulative,
    Implication,
    Interval,
    Model,
    NoOverlap,
    Path,
    Row,
)


class Translation:
    """Builds `target`, whose first variables are those of the model, in the same order.

    CP-SAT wants a literal for each condition, and at most one variable in each end of an interval.
    The helper variables for these are shared, and get start values where the model's give them.
    """

    def __init__(self, model: Model) -> None:
        self.target: Any = cp_model.CpModel()
        self._model = model
        self._variables = [
            self._variable(variable.low, variable.high, model.start.get(index))
            for index, variable in enumerate(model.variables)
        ]
        self._true = self._variable(1, 1, 1 if model.start else None)
        self._helpers: dict[Hashable, Any] = {}
        self._orders: dict[tuple[Interval, Interval], Any] = {}
        if model.objective.terms:
            self.target.minimize(self._expression(model.objective))

    def add(self, constraint: Constraint) -> None:
        match constraint:
            case Row():
                self._compare(constraint.comparison)
            case Implication():
                literals = [self._literal(condition) for condition in constraint.conditions]
                self._compare(constraint.comparison, literals)
            case NoOverlap():
                self._no_overlap(constraint)
            case Path():
                self._path(constraint)
            case Cumulative():
                self._cumulative(constraint)

    def _compare(self, comparison: Comparison, when: Sequence[Any] = ()) -> None:
        added = self.target.add_linear_constraint(
            self._expression(Linear(comparison.terms)),
            cp_model.INT_MIN if comparison.low is None else comparison.low,
            cp_model.INT_MAX if comparison.high is None else comparison.high,
        )
        if when:
            added.only_enforce_if(when)

    def _no_overlap(self, rule: NoOverlap) -> None:
        """Each task is padded by its least gap. Only a pair with a larger gap needs a literal."""
        tasks = rule.tasks
        places = range(len(tasks))
        padding = [_least_gap(rule, place) for place in places]
        present = [self._literal(task.present) for task in tasks]
        self.target.add_no_overlap(
            self._interval(task.interval, literal, task.shortest, pad)
            for task, literal, pad in zip(tasks, present, padding, strict=True)
        )

        def keep_apart(earlier: int, later: int, *order: Any) -> None:
            room = tasks[later].interval.start - tasks[earlier].interval.end
            gap = rule.gaps.get((earlier, later), 0)
            self._compare(room >= gap, [present[earlier], present[later], *order])

        for earlier, later in sorted(rule.ordered):
            keep_apart(earlier, later)
        for i, j in combinations(places, 2) if rule.gaps else ():
            is_settled = (i, j) in rule.ordered or (j, i) in rule.ordered
            exceeds = rule.gaps.get((i, j), 0) > padding[i] or rule.gaps.get((j, i), 0) > padding[j]
            if exceeds and not is_settled:
                order = self._order(tasks[i].interval, tasks[j].interval, rule.gaps.get((i, j), 0))
                keep_apart(i, j, order)
                keep_apart(j, i, ~order)

    def _path(self, rule: Path) -> None:
        def node(place: int | None) -> int:
            return 0 if place is None else place + 1

        if not rule.present:
            return
        present = [self._literal(condition) for condition in rule.present]
        known = [self._start_value(condition) for condition in rule.present]
        is_empty = self._variable(0, 1, None if None in known else int(not any(known)))
        self.target.add_bool_and(~literal for literal in present).only_enforce_if(is_empty)
        self.target.add_circuit(
            [
                (0, 0, is_empty),
                *((node(place), node(place), ~literal) for place, literal in enumerate(present)),
                *((node(a), node(b), self._literal(arc)) for (a, b), arc in rule.arcs.items()),
            ]
        )

    def _cumulative(self, rule: Cumulative) -> None:
        intervals = [
            self._interval(interval, self._is_positive(demand))
            for interval, demand in zip(rule.intervals, rule.demands, strict=True)
        ]
        demands = [self._affine(demand, at_least=0) for demand in rule.demands]
        self.target.add_cumulative(intervals, demands, rule.capacity)

    def _interval(self, interval: Interval, present: Any, shortest: int = 0, pad: int = 0) -> Any:
        key = (interval, present.index, shortest, pad)
        if key not in self._helpers:
            self._helpers[key] = self.target.new_optional_interval_var(
                self._affine(interval.start),
                self._length(interval, shortest) + pad,
                self._affine(interval.end) + pad,
                present,
                "",
            )
        return self._helpers[key]

    def _length(self, interval: Interval, shortest: int) -> Any:
        """Tied to the interval's ends only where the interval is present."""
        length = interval.end - interval.start
        least, most = self._model.bounds(length)
        if len(length.terms) <= 1 and least >= shortest:
            return self._expression(length)
        known = self._start_value(length)
        low, high = max(least, shortest), max(most, shortest)
        return self._variable(low, high, None if known is None else max(known, low))

    def _order(self, a: Interval, b: Interval, gap: int) -> Any:
        """A literal that is true where `a` goes before `b`."""
        if (a, b) not in self._orders:
            room, back = self._start_value(b.start - a.end), self._start_value(a.start - b.end)
            start = None if room is None or back is None else int(room >= gap or room > back)
            self._orders[a, b] = self._variable(0, 1, start)
            self._orders[b, a] = ~self._orders[a, b]
        return self._orders[a, b]

    def _literal(self, condition: Linear) -> Any:
        if not condition.terms:
            return self._true if condition.constant else ~self._true
        if len(condition.terms) == 1:
            ((index, weight),) = condition.terms.items()
            variable = self._model.variables[index]
            if (variable.low, variable.high) == (0, 1):
                if (weight, condition.constant) == (1, 0):
                    return self._variables[index]
                if (weight, condition.constant) == (-1, 1):
                    return ~self._variables[index]
        return self._equal_to(condition, 0, 1)

    def _is_positive(self, amount: Linear) -> Any:
        least, most = self._model.bounds(amount)
        if least > 0:
            return self._true
        if most <= 1:
            return self._literal(amount)
        key = ("positive", *_identity(amount))
        if key not in self._helpers:
            known = self._start_value(amount)
            self._helpers[key] = self._variable(0, 1, None if known is None else int(known > 0))
            self._compare(amount >= 1, [self._helpers[key]])
            self._compare(amount <= 0, [~self._helpers[key]])
        return self._helpers[key]

    def _affine(self, expression: Linear, at_least: int | None = None) -> Any:
        least, most = self._model.bounds(expression)
        low = least if at_least is None else max(least, at_least)
        if len(expression.terms) <= 1 and low == least:
            return self._expression(expression)
        # Without the constant, so that `x + y` and `x + y + 5` share a helper.
        shift = expression.constant
        return self._equal_to(expression - shift, low - shift, max(most, low) - shift) + shift

    def _equal_to(self, expression: Linear, low: int, high: int) -> Any:
        key = (*_identity(expression), low, high)
        if key not in self._helpers:
            self._helpers[key] = self._variable(low, high, self._start_value(expression))
            self.target.add(self._helpers[key] == self._expression(expression))
        return self._helpers[key]

    def _variable(self, low: int, high: int, start: int | None) -> Any:
        variable = self.target.new_int_var(low, high, "")
        if start is not None:
            self.target.add_hint(variable, start)
        return variable

    def _expression(self, expression: Linear) -> Any:
        if not expression.terms:
            return expression.constant
        variables = [self._variables[index] for index in expression.terms]
        weighted = cp_model.LinearExpr.weighted_sum(variables, list(expression.terms.values()))
        return weighted + expression.constant

    def _start_value(self, expression: Linear) -> int | None:
        value = self._model.value_at_start(expression) if self._model.start else None
        return None if value is None else int(value)


def _identity(expression: Linear) -> tuple[Hashable, ...]:
    return frozenset(expression.terms.items()), expression.constant


def _least_gap(rule: NoOverlap, earlier: int) -> int:
    if not rule.gaps:
        return 0
    may_follow = (
        later
        for later in range(len(rule.tasks))
        if later != earlier and (later, earlier) not in rule.ordered
    )
    return min((rule.gaps.get((earlier, later), 0) for later in may_follow), default=0)
