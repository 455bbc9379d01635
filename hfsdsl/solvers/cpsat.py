"""CP-SAT, through OR-Tools. It takes every kind of constraint as it is."""

from collections.abc import Sequence
from importlib import import_module
from typing import Any

from hfsdsl.algebra.lowering import lower
from hfsdsl.algebra.model import Cumulative, Implication, Model, NoOverlap, Path
from hfsdsl.solvers.interface import Answer, Backend, BackendError, Limits, Stop
from hfsdsl.solvers.watch import Watch

_MANY_TICKS, _FEW_TASKS = 20_000, 12


class CpSat(Backend):
    """The back end `cpsat`."""

    native = frozenset({Implication, NoOverlap, Path, Cumulative})
    largest_sum = 10**10  # it takes sums of 62 bits, but its presolve then loses optima
    install = "pip install ortools"

    def version(self) -> str:
        import_module("ortools.sat.python.cp_model")
        return str(import_module("ortools").__version__)

    def solve(self, model: Model, limits: Limits) -> Answer:
        return Watch(limits).run("CP-SAT", lambda watch: _solve(model, watch))


def _configure(parameters: Any, model: Model, watch: Watch) -> None:
    parameters.catch_sigint_signal = False
    parameters.num_workers = watch.threads
    parameters.random_seed = watch.seed
    parameters.max_time_in_seconds = watch.seconds_left
    if sequences := [len(each.tasks) for each in model.constraints if isinstance(each, NoOverlap)]:
        # The LP of a sequencing model proves little, and makes each node many times as dear. But
        # where times pull against each other, a search without it tries second after second.
        parameters.linearization_level = 2 if model.rewards_delay else 0
        parameters.use_strong_propagation_in_disjunctive = _needs_pairs(model, sequences)


def _needs_pairs(model: Model, task_counts: Sequence[int]) -> bool:
    """Without a literal for each pair of tasks, it rules out one start time after another."""
    is_few = bool(task_counts) and max(task_counts) <= _FEW_TASKS
    return is_few and any(variable.size > _MANY_TICKS for variable in model.variables)


def _solve(model: Model, watch: Watch) -> Answer:
    from ortools.sat.python import cp_model

    from hfsdsl.solvers.cpsat_translation import Translation

    def values_in(response: Any) -> list[int]:
        return list(response.solution)[: len(model.variables)]

    class Listener(cp_model.CpSolverSolutionCallback):
        """Passes on each solution as it is found."""

        def on_solution_callback(self) -> None:
            watch.found(values_in(self.response_proto))

    shared = [len(each.intervals) for each in model.constraints if isinstance(each, Cumulative)]
    given = lower(model, CpSat.native - {Cumulative}) if _needs_pairs(model, shared) else model
    translation = Translation(given)
    for constraint in watch.loading(given.constraints):
        translation.add(constraint)

    solver = cp_model.CpSolver()
    _configure(solver.parameters, model, watch)
    solver.best_bound_callback = watch.proved
    with watch.halted_by(solver.stop_search):
        status = solver.solve(translation.target, Listener())

    if status == cp_model.INFEASIBLE:
        return Answer(Stop.FINISHED)
    if status == cp_model.MODEL_INVALID:
        reason = solver.solution_info().partition("\n")[0]
        raise BackendError(f"CP-SAT refused the model: {reason}")
    if status == cp_model.UNKNOWN:  # its bound may then be a mere default of zero
        return watch.unfinished()
    values = values_in(solver.response_proto)
    if status == cp_model.OPTIMAL:
        return Answer(Stop.FINISHED, values, model.objective.value(values))
    watch.proved(solver.best_objective_bound)
    return watch.unfinished(values)
