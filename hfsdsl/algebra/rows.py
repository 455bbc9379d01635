"""A model as MILP solvers and their file formats take it: nothing but rows."""

from collections.abc import Iterator
from typing import Literal

from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Cumulative, Model, NoOverlap, Path, Row


def rows_of(model: Model) -> Iterator[Row]:
    """The constraints of a model that has been lowered to rows."""
    for constraint in model.constraints:
        if not isinstance(constraint, Row):
            raise TypeError(f"a {type(constraint).__name__} must first be lowered to rows")
        yield constraint


def needs_fine_tolerance(model: Model) -> bool:
    """Whether the usual tolerance of 1e-6, times a big M, can be worth a good part of a unit."""
    return any(variable.size > 10**5 for variable in model.variables)


def sense_and_side(row: Row) -> tuple[Literal["<=", ">=", "="], int]:
    """A row's comparison sign, and its right-hand side."""
    low, high = row.comparison.low, row.comparison.high
    if low is None:
        assert high is not None
        return "<=", high
    assert high in (None, low)
    return ">=" if high is None else "=", low


def variables_outside_rows(model: Model) -> Iterator[int]:
    """The variables that intervals, paths and capacities use."""
    parts: list[Linear] = []
    for rule in model.constraints:
        match rule:
            case NoOverlap(tasks=tasks):
                parts += (p for t in tasks for p in (t.interval.start, t.interval.end, t.present))
            case Cumulative(intervals=intervals, demands=demands):
                parts += (*demands, *(end for each in intervals for end in (each.start, each.end)))
            case Path(present=present, arcs=arcs):
                parts += (*present, *arcs.values())
    return (index for part in parts for index in part.terms)
