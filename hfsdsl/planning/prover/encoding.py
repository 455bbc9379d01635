"""A model as the branch and bound takes it: guarded inequalities and capacities, over views."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from hfsdsl.algebra.linear import Comparison, Linear
from hfsdsl.algebra.model import Cumulative, Implication, Model, Row, Variable
from hfsdsl.search.kernels.clause_learning.state import (
    NONE,
    VIEW_MASK,
    Capacity,
    Clauses,
    Event,
    Inequality,
    Load,
    Ranking,
    Stack,
    Tree,
    literal,
)

CLAUSE_SLOTS, MOST_CLAUSE_SLOTS = 1000, 600_000  # for each variable, and in all
LEAST_VARIABLES = 10
# Deciding on routes and orders makes far shorter proofs than deciding on times.
FEW_VALUES, WIDE_WEIGHT = 10, 0.03


class Encoding:
    """The model's variables keep their places. `objective` is the view of one that follows."""

    def __init__(self, model: Model, pulse: Callable[[], None]) -> None:
        self.model = replace(model, variables=list(model.variables))
        self.rows: list[Inequality] = []
        self.capacities: list[Capacity] = []
        self._views: dict[tuple[object, ...], int] = {}
        self._parts: list[tuple[Mapping[int, int], int]] = []
        self._name_parts(model)
        for constraint in model.constraints:
            pulse()
            match constraint:
                case Row():
                    self._add(constraint.comparison)
                case Implication():
                    self._add(constraint.comparison, list(map(self._guard, constraint.conditions)))
                case Cumulative():
                    self._add_capacity(constraint)
                case _:
                    raise TypeError(f"a {type(constraint).__name__} must first be lowered")
        self.model.variables.append(Variable("", *model.bounds(model.objective)))
        self.objective = 2 * (len(self.model.variables) - 1)
        self._add(model.objective <= Linear({self.objective // 2: 1}))

    def _name_parts(self, model: Model) -> None:
        """Gives a variable to each part of the objective that a row limits.

        Otherwise that row and the objective's would tighten each other one step at a time.
        """
        sums = (rule.comparison.terms for rule in model.constraints if isinstance(rule, Row))
        for terms in sums:
            if 1 < len(terms) < len(model.objective.terms) and _times(terms, model.objective.terms):
                self._parts.append((terms, self._view(Linear(terms)) // 2))

    def _view(self, expression: Linear, bounds: tuple[int, int] | None = None) -> int:
        terms, variables = expression.terms, self.model.variables
        if not bounds and not expression.constant and list(map(abs, terms.values())) == [1]:
            return _view_of(*next(iter(terms.items())))
        key = (*sorted(terms.items()), expression.constant, bounds)
        if key not in self._views:
            self._views[key] = 2 * len(variables)
            variables.append(Variable("", *(bounds or self.model.bounds(expression))))
            self._add(Linear({len(variables) - 1: 1}).equals(expression))
        return self._views[key]

    def _guard(self, condition: Linear) -> int:
        if len(condition.terms) == 1 and self.model.bounds(condition) == (0, 1):
            return literal(_view_of(*next(iter(condition.terms.items()))), 1 - condition.constant)
        return literal(self._view(condition, (0, 1)), 1)

    def _add(self, comparison: Comparison, guards: Sequence[int] = ()) -> None:
        named = dict(comparison.terms)
        for part, variable in self._parts:
            if variable not in named and (factor := _times(part, named)):
                named = {i: w for i, w in named.items() if i not in part} | {variable: factor}
        terms = [(index, weight) for index, weight in named.items() if weight]
        # An explanation weakens the first terms first, and a small weight is cheap to leave out.
        terms.sort(key=lambda term: abs(term[1]) * self._range(term[0]))
        weights = [abs(weight) for _, weight in terms]
        for sign, limit in ((1, comparison.high), (-1, comparison.low)):
            if limit is not None:
                views = [_view_of(index, sign * weight) for index, weight in terms]
                row = Inequality(sorted({*guards}), views, weights, sign * limit, len(self.rows))
                self.rows.append(row)

    def _range(self, index: int) -> int:
        return self.model.variables[index].high - self.model.variables[index].low

    def _add_capacity(self, rule: Cumulative) -> None:
        loads = [
            Load(*map(self._view, (interval.start, interval.end, demand)))
            for interval, demand in zip(rule.intervals, rule.demands, strict=True)
        ]
        room = 2 * len(loads)
        self.capacities.append(Capacity(loads, rule.capacity, [0] * room, [0] * room))

    def tree(self, spare_events: int) -> Tree:
        """A search that has yet to begin, with every row waiting to be looked at."""
        low = [bound for each in self.model.variables for bound in (each.low, -each.high)]
        rows_of: list[list[Inequality]] = [[] for _ in low]
        for row in self.rows:
            row.is_queued = True
            for view in {*row.views, *(guard & VIEW_MASK for guard in row.guards)}:
                rows_of[view].append(row)
        capacities_of: list[list[Capacity]] = [[] for _ in low]
        for capacity in self.capacities:
            capacity.is_stale = True
            for view in set(_waking(capacity)):
                capacities_of[view].append(capacity)
        views, scale = len(low), max(len(low) // 2, LEAST_VARIABLES)
        events = 2 * views + spare_events
        slots = 4 * views + min(CLAUSE_SLOTS * scale, MOST_CLAUSE_SLOTS)
        longest = 2 * views + 3 * sum(len(capacity.loads) for capacity in self.capacities) + 3
        return Tree(
            low=low,
            root_low=list(low),
            rows=self.rows,
            rows_of=rows_of,
            capacities=self.capacities,
            capacities_of=capacities_of,
            clauses=Clauses(_stack(slots), _stack(slots), [0] * views, [0] * views, [0] * views),
            ranking=self._ranking(),
            trail=[Event() for _ in range(events)],
            latest=[NONE] * views,
            level_starts=_stack(2 * events + 2),
            stored=_stack(4 * events + longest),
            queue=Stack(list(range(len(self.rows))), len(self.rows)),
            causes=_stack(4 * longest),
            learned=_stack(views + 1),
            strongest=[NONE] * views,
            target=literal(0, low[0]),
        )

    def _ranking(self) -> Ranking:
        """Each choice is first tried as the known solution has it."""
        variables, start = self.model.variables, self.model.start
        pivots = [
            literal(2 * index + 1, -each.low)
            if each.high == each.low + 1 and start.get(index, each.low) == each.low
            else literal(2 * index, each.high if each.high == each.low + 1 else each.low)
            for index, each in enumerate(variables)
        ]
        order = range(len(variables))
        weights = [1.0 if self._range(index) <= FEW_VALUES else WIDE_WEIGHT for index in order]
        heap = Stack(list(order), len(order))
        return Ranking(heap, list(order), [0.0] * len(order), weights, pivots)


def _view_of(index: int, weight: int) -> int:
    return 2 * index + (weight < 0)


def _times(part: Mapping[int, int], whole: Mapping[int, int]) -> int:
    """How often one sum is in another, if that leaves none of its variables over; else 0."""
    index, weight = next(iter(part.items()))
    factor = whole.get(index, 0) // weight if weight else 0
    return factor if all(whole.get(i) == factor * w for i, w in part.items()) else 0


def _waking(capacity: Capacity) -> Iterator[int]:
    for load in capacity.loads:
        yield from (load.start ^ 1, load.end, load.demand)


def _stack(room: int) -> Stack:
    return Stack([0] * room)
