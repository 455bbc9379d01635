"""Solving a neutral model on a back end, as the planner does."""

from hfsdsl.algebra.lowering import lower
from hfsdsl.solvers.interface import Limits, Stop
from hfsdsl.solvers.registry import backend
from tests.support.program import SOLVERS


def answer_of(model, solver, seconds=60, **limits):
    chosen = backend(solver)
    return chosen.solve(lower(model, chosen.native), Limits(seconds, **limits))


def in_turn(choices, seed, solver):
    """Shares out the choices, so that a seed meets several, and each back end meets them all."""
    return choices[(seed + SOLVERS.index(solver)) % len(choices)]


def optimal_values(model, solver):
    """None for an infeasible model."""
    answer = answer_of(model, solver)
    assert answer.stop is Stop.FINISHED
    return answer.values
