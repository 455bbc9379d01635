"""Solves a model in digits level by level, and believes a back end only within its precision."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil, isfinite
from time import monotonic

from hfsdsl.algebra.digits import InDigits
from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Model
from hfsdsl.solvers.interface import Answer, Limits, Stop

_BOUND_SLACK = 1e-4  # for the rounding in a solver's bound, however small the numbers are

Solve = Callable[[Model, Limits], Answer]


def solve_in_digits(solve: Solve, digits: InDigits, limits: Limits, largest: int) -> Answer:
    """Answers for the original model. Every bound is a whole number that needs no more slack."""
    deadline = monotonic() + limits.seconds
    model, settled = digits.model, digits.offset
    known = Answer(Stop.FINISHED)
    for place, (worth, level) in enumerate(digits.levels, 1):

        def on_bound(bound: float, settled: int = settled, worth: int = worth) -> None:
            if isfinite(bound):
                limits.on_bound(settled + worth * _trusted(bound, largest))

        own = replace(
            limits,
            seconds=max(deadline - monotonic(), 0.0),
            on_solution=lambda values: limits.on_solution(digits.original_values(values)),
            on_bound=on_bound,
        )
        answer = solve(replace(model, objective=level), own)
        if answer.stop is Stop.FINISHED and answer.values is None:
            return known  # past the first level, this shows only that a tolerance was at work
        least = _least(answer, level, largest)
        values = known.values if answer.values is None else digits.original_values(answer.values)
        bound = known.bound if least is None else settled + worth * least
        if answer.stop is not Stop.FINISHED or place == len(digits.levels):
            return Answer(answer.stop, values, bound)
        assert least is not None and answer.values is not None
        known, settled = Answer(Stop.FINISHED, values, bound), settled + worth * least
        limits.on_solution(digits.original_values(answer.values))
        limits.on_bound(settled)
        model = _fixed(model, level, least, answer.values)
    return known


def _least(answer: Answer, level: Linear, largest: int) -> int | None:
    """What an answer proves. An optimum counts as the solver saw it, before any rounding."""
    bounds = [] if answer.bound is None else [answer.bound]
    if answer.stop is Stop.FINISHED and answer.values is not None:
        bounds.append(level.value(answer.values) - 0.5)
    return max((_trusted(bound, largest) for bound in bounds if isfinite(bound)), default=None)


def _trusted(bound: float, largest: int) -> int:
    return ceil(bound - _BOUND_SLACK - 0.1 * abs(bound) / largest)


def _fixed(model: Model, level: Linear, value: int, start: Sequence[float]) -> Model:
    """The model for the next level, which starts from this one's optimum."""
    variables = list(model.variables)
    for index in level.terms:
        variables[index] = replace(variables[index], low=value, high=value)
    return replace(model, variables=variables, start=dict(enumerate(map(round, start))))
