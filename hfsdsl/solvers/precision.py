"""Solves a model in digits level by level, and believes a back end only within its precision."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import ceil, isfinite
from time import monotonic

from hfsdsl.algebra.digits import InDigits
from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Model
from hfsdsl.solvers.interface import Answer, Limits, Stop

# A bound is lowered by this much, and by a tenth of a unit for each `largest` in its size.
_BOUND_SLACK = 1e-4

Solve = Callable[[Model, Limits], Answer]


def solve_in_digits(solve: Solve, digits: InDigits, limits: Limits, largest: int) -> Answer:
    """Solves a model, with its large numbers split into digits that the solver can tell apart.

    Answers for the original model. Every bound is a whole number that needs no more slack.
    """
    solver = _Solver(solve, digits, limits, largest, monotonic() + limits.seconds)
    model, settled, known = digits.model, digits.offset, Answer(Stop.FINISHED)
    for place, (worth, level) in enumerate(digits.levels, 1):
        is_last = place == len(digits.levels)
        # A bound that could end the search must wait for the second opinion.
        tells_bounds = place == 1 and not (is_last and model.has_carries)
        answer = solver.confirmed(replace(model, objective=level), worth if tells_bounds else None)
        if answer.is_infeasible:
            break  # past the first level, this shows only that a tolerance was at work
        known = Answer(
            answer.stop,
            known.values if answer.values is None else digits.original_values(answer.values),
            known.bound if answer.bound is None else settled + worth * int(answer.bound),
        )
        if is_last or answer.stop is not Stop.FINISHED:
            break
        assert answer.values is not None and answer.bound is not None
        settled += worth * int(answer.bound)
        limits.on_solution(digits.original_values(answer.values))
        limits.on_bound(settled)
        model = _fixed(model, level, int(answer.bound), answer.values)
    return known


@dataclass(frozen=True)
class _Solver:
    """Solves one level. The bounds in its answers are whole, and can be relied on."""

    solve: Solve
    digits: InDigits
    limits: Limits
    largest: int
    deadline: float

    def confirmed(self, model: Model, worth: int | None) -> Answer:
        """Carries lead a solver astray now and then, so their proofs must hold on two seeds.

        Bounds are passed on as they come only where the level's `worth` is given.
        """
        first = self._once(model, self.limits.seed, worth)
        is_obvious = first.values is not None and first.bound == model.bounds(model.objective)[0]
        if not model.has_carries or first.stop is not Stop.FINISHED or is_obvious:
            return first
        second = self._once(model, self.limits.seed + 1, None)
        if first.is_infeasible or second.is_infeasible:
            return second if first.is_infeasible else first
        assert first.bound is not None
        if second.stop is Stop.FINISHED:
            return min(first, second, key=lambda answer: answer.bound or 0)
        bound = None if second.bound is None else min(first.bound, second.bound)
        return Answer(second.stop, first.values, bound)

    def _once(self, model: Model, seed: int, worth: int | None) -> Answer:
        limits, digits = self.limits, self.digits

        def on_bound(bound: float) -> None:
            if worth is not None and isfinite(bound):
                limits.on_bound(digits.offset + worth * self._trusted(bound))

        own = replace(
            limits,
            seconds=max(self.deadline - monotonic(), 0.0),
            seed=seed,
            on_solution=lambda values: limits.on_solution(digits.original_values(values)),
            on_bound=on_bound,
        )
        answer = self.solve(model, own)
        bounds = [] if answer.bound is None else [answer.bound]
        if answer.stop is Stop.FINISHED and answer.values is not None:
            # The optimum as the solver saw it: rounding its values first could raise it.
            bounds.append(model.objective.value(answer.values) - 0.5)
        return replace(
            answer, bound=max(map(self._trusted, filter(isfinite, bounds)), default=None)
        )

    def _trusted(self, bound: float) -> int:
        return ceil(bound - _BOUND_SLACK - 0.1 * abs(bound) / self.largest)


def _fixed(model: Model, level: Linear, value: int, start: Sequence[float]) -> Model:
    """The model for the next level, which starts from this one's optimum."""
    variables = list(model.variables)
    for index in level.terms:
        variables[index] = replace(variables[index], low=value, high=value)
    return replace(model, variables=variables, start=dict(enumerate(map(round, start))))
