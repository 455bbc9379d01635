"""Solving a neutral model on a back end, as the planner does."""

from hfsdsl.algebra.lowering import lower
from hfsdsl.solvers.interface import Limits, Stop
from hfsdsl.solvers.registry import backend


def answer_of(model, solver, seconds=60, **limits):
    chosen = backend(solver)
    return chosen.solve(lower(model, chosen.native), Limits(seconds, **limits))


def optimal_values(model, solver):
    """None for an infeasible model."""
    answer = answer_of(model, solver)
    assert answer.stop is Stop.FINISHED
    return answer.values
