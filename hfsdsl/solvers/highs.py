"""HiGHS, through highspy."""

from collections.abc import Sequence
from math import inf
from typing import Any

from hfsdsl.algebra.model import Model, Variable
from hfsdsl.algebra.rows import needs_fine_tolerance, rows_of
from hfsdsl.solvers.interface import Answer, Backend, BackendError, Limits, Stop
from hfsdsl.solvers.watch import Watch

# HiGHS does not look at the rows of a model without columns.
_PLACEHOLDER = Variable("", 0, 0, integral=False)
# The effort that goes into completing a partial start.
_COMPLETION_NODES = 500
_COMPLETION_SHARE = 0.5


class Highs(Backend):
    """The back end `highs`."""

    install = "pip install highspy"

    def version(self) -> str:
        return str(_silent_highs().version())

    def solve(self, model: Model, limits: Limits) -> Answer:
        return Watch(limits).run("HiGHS", lambda watch: _solve(model, watch))


def _silent_highs() -> Any:
    import highspy

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    return highs


def _solve(model: Model, watch: Watch) -> Answer:
    program = _program(model, watch)
    start = _completed_start(program, model, watch)
    highs = _loaded(program, model, watch)
    if start:
        highs.setSolution(len(start), list(range(len(start))), start)
    highs.cbMipInterrupt.subscribe(lambda event: watch.proved(event.data_out.mip_dual_bound))
    if watch.must_stop:
        return watch.unfinished()
    highs.run()
    return _answer(highs, model, watch)


def _completed_start(program: Any, model: Model, watch: Watch) -> Sequence[float] | None:
    """HiGHS would complete a start itself, but passes off that search's bounds as the model's."""
    if len(model.start) in (0, len(model.variables)):
        return [model.start[index] for index in range(len(model.start))]
    fixed = {
        index: value
        for index, value in sorted(model.start.items())
        if model.variables[index].low <= value <= model.variables[index].high
    }
    highs = _loaded(program, model, watch)
    highs.changeColsBounds(len(fixed), list(fixed), list(fixed.values()), list(fixed.values()))
    highs.setOptionValue("mip_max_nodes", _COMPLETION_NODES)
    highs.setOptionValue("time_limit", watch.seconds_left * _COMPLETION_SHARE)
    highs.run()
    return _values(highs, model)


def _loaded(program: Any, model: Model, watch: Watch) -> Any:
    from highspy import HighsStatus

    def on_solution(event: Any) -> None:
        watch.found(event.data_out.mip_solution[: len(model.variables)].tolist())

    highs = _silent_highs()
    if highs.passModel(program) == HighsStatus.kError:
        raise BackendError("HiGHS refused the model, whose numbers may be too large for it")
    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(watch.must_stop))
    highs.setOptionValue("mip_rel_gap", 0.0)
    if needs_fine_tolerance(model):
        highs.setOptionValue("mip_feasibility_tolerance", 1e-7)
    highs.setOptionValue("threads", watch.threads)
    highs.setOptionValue("random_seed", watch.seed)
    highs.setOptionValue("time_limit", watch.seconds_left)
    return highs


def _program(model: Model, watch: Watch) -> Any:
    import highspy

    starts, indices, weights, lows, highs = [0], list[int](), list[int](), [], []
    for row in watch.loading(rows_of(model)):
        comparison = row.comparison
        indices.extend(comparison.terms)
        weights.extend(comparison.terms.values())
        starts.append(len(indices))
        lows.append(-inf if comparison.low is None else comparison.low)
        highs.append(inf if comparison.high is None else comparison.high)

    whole, real = highspy.HighsVarType.kInteger, highspy.HighsVarType.kContinuous
    variables = model.variables or [_PLACEHOLDER]
    program: Any = highspy.HighsLp()
    program.num_col_, program.num_row_ = len(variables), len(lows)
    program.col_lower_ = [variable.low for variable in variables]
    program.col_upper_ = [variable.high for variable in variables]
    program.integrality_ = [whole if variable.integral else real for variable in variables]
    program.col_cost_ = [model.objective.terms.get(index, 0) for index in range(len(variables))]
    program.offset_ = model.objective.constant
    program.row_lower_, program.row_upper_ = lows, highs
    matrix = program.a_matrix_
    matrix.format_ = highspy.MatrixFormat.kRowwise
    matrix.start_, matrix.index_, matrix.value_ = starts, indices, weights
    return program


def _values(highs: Any, model: Model) -> list[float] | None:
    from highspy import SolutionStatus

    if highs.getInfo().primal_solution_status != SolutionStatus.kSolutionStatusFeasible:
        return None
    return list(highs.getSolution().col_value[: len(model.variables)])


def _answer(highs: Any, model: Model, watch: Watch) -> Answer:
    from highspy import HighsModelStatus as Status

    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (Status.kInfeasible, Status.kUnboundedOrInfeasible):  # every variable is bounded
        return Answer(Stop.FINISHED)
    if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
        raise BackendError(f"HiGHS gave up, with the status '{highs.modelStatusToString(status)}'")
    values = _values(highs, model)
    is_mip = any(variable.integral for variable in model.variables)
    if status == Status.kOptimal:
        if values is None:  # its optimum is outside its own tolerances, and so proves nothing
            return watch.unfinished()
        bound = info.mip_dual_bound if is_mip else info.objective_function_value
        return Answer(Stop.FINISHED, values, bound)
    if is_mip and info.mip_node_count >= 0:
        watch.proved(info.mip_dual_bound)
    return watch.unfinished(values)
