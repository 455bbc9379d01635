"""Gurobi, through gurobipy, with the user's licence or the small one in its wheel."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from hfsdsl.algebra.model import Model
from hfsdsl.algebra.rows import rows_of, sense_and_side
from hfsdsl.solvers.interface import Answer, Backend, BackendError, Limits, SizeLimit, Stop
from hfsdsl.solvers.watch import Watch

_BUNDLED_LIMIT = SizeLimit(variables=2000, constraints=2000)
_TOO_LARGE = 10010  # GRB.Error.SIZE_LIMIT_EXCEEDED


class Gurobi(Backend):
    """The back end `gurobi`."""

    terms = "The licence bundled with gurobipy expires, and is for non-production use only."
    install = "pip install gurobipy"

    def version(self) -> str:
        import gurobipy

        return ".".join(map(str, gurobipy.gurobi.version()))

    def size_limit(self) -> SizeLimit | None:
        return _size_limit()

    def solve(self, model: Model, limits: Limits) -> Answer:
        return Watch(limits).run("Gurobi", lambda watch: _solve(model, watch))


@contextmanager
def _empty_model() -> Iterator[Any]:
    import gurobipy

    with gurobipy.Env(empty=True) as environment:
        environment.setParam("OutputFlag", 0)  # before the start, or it prints a banner
        try:
            environment.start()
        except gurobipy.GurobiError as error:
            raise BackendError(
                f"Gurobi has no usable licence: {str(error).rstrip('.')}. Renew the licence (a "
                "newer gurobipy brings a new small one), or use --solver scip, which needs none"
            ) from error
        with gurobipy.Model(env=environment) as grb:
            yield grb


def _optimize(grb: Any, *arguments: Any, **keywords: Any) -> bool:
    """False where the licence is too small for the model."""
    import gurobipy

    try:
        grb.optimize(*arguments, **keywords)
    except gurobipy.GurobiError as error:
        if error.errno != _TOO_LARGE:
            raise
        return False
    return True


@cache
def _size_limit() -> SizeLimit | None:
    # No attribute tells which licence is in use.
    with _empty_model() as grb:
        grb.addVars(_BUNDLED_LIMIT.variables + 1)
        return None if _optimize(grb) else _BUNDLED_LIMIT


def _solve(model: Model, watch: Watch) -> Answer:
    from gurobipy import GRB

    best = GRB.INFINITY

    def on_event(grb: Any, where: int) -> None:
        nonlocal best
        if where == GRB.Callback.MIP:
            watch.proved(grb.cbGet(GRB.Callback.MIP_OBJBND))
        elif where == GRB.Callback.MIPSOL and grb.cbGet(GRB.Callback.MIPSOL_OBJ) < best:
            best = grb.cbGet(GRB.Callback.MIPSOL_OBJ)
            watch.found(grb.cbGetSolution(columns))

    with _empty_model() as grb:
        columns = _load(grb, model, watch)
        grb.Params.MIPGap = 0
        grb.Params.IntFeasTol = 1e-7  # the default, times a big M, is worth whole units
        grb.Params.Threads = min(watch.threads, 1024)
        grb.Params.Seed = watch.seed
        grb.Params.TimeLimit = watch.seconds_left
        with watch.halted_by(grb.terminate):
            if not _optimize(grb, on_event, wheres=[GRB.Callback.MIP, GRB.Callback.MIPSOL]):
                raise BackendError(_too_large(model))
        return _answer(grb, columns, watch)


def _too_large(model: Model) -> str:
    return (
        f"the model has {len(model.variables):,} variables and {len(model.constraints):,} "
        f"constraints, but this Gurobi licence allows {_BUNDLED_LIMIT.variables:,} variables and "
        f"{_BUNDLED_LIMIT.constraints:,} constraints; --solver scip has no limit"
    )


def _load(grb: Any, model: Model, watch: Watch) -> list[Any]:
    from gurobipy import GRB, LinExpr

    columns = [
        grb.addVar(
            variable.low,
            variable.high,
            model.objective.terms.get(index, 0),
            GRB.INTEGER if variable.integral else GRB.CONTINUOUS,
        )
        for index, variable in enumerate(watch.loading(model.variables))
    ]
    grb.ObjCon = model.objective.constant
    for row in watch.loading(rows_of(model)):
        terms = row.comparison.terms
        weighted = LinExpr(list(terms.values()), [columns[index] for index in terms])
        sense, side = sense_and_side(row)
        grb.addLConstr(weighted, sense[0], side)
    for index, value in model.start.items():
        columns[index].Start = value
    return columns


def _answer(grb: Any, columns: list[Any], watch: Watch) -> Answer:
    from gurobipy import GRB

    if grb.Status in (GRB.INFEASIBLE, GRB.INF_OR_UNBD):  # every variable is bounded
        return Answer(Stop.FINISHED)
    if grb.Status not in (GRB.OPTIMAL, GRB.TIME_LIMIT, GRB.INTERRUPTED):
        raise BackendError(f"Gurobi gave up, with the status {grb.Status}")
    values = grb.getAttr("X", columns) if grb.SolCount else None
    if grb.Status == GRB.OPTIMAL:
        return Answer(Stop.FINISHED, values, grb.ObjBound if grb.IsMIP else grb.ObjVal)
    if grb.IsMIP:
        watch.proved(getattr(grb, "ObjBound", -GRB.INFINITY))  # missing after an early stop
    return watch.unfinished(values)
