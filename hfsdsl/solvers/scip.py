"""SCIP, through PySCIPOpt. It uses one thread."""

from math import inf
from typing import Any

from hfsdsl.algebra.model import Model
from hfsdsl.algebra.rows import needs_fine_tolerance, rows_of
from hfsdsl.solvers.interface import Answer, Backend, BackendError, Limits, Stop
from hfsdsl.solvers.watch import Watch


class Scip(Backend):
    """The back end `scip`, which is the default."""

    install = "pip install pyscipopt"

    def version(self) -> str:
        import pyscipopt

        scip: Any = pyscipopt.Model()
        return f"{scip.getMajorVersion()}.{scip.getMinorVersion()}.{scip.getTechVersion()}"

    def solve(self, model: Model, limits: Limits) -> Answer:
        return Watch(limits).run("SCIP", lambda watch: _solve(model, watch))


def _solve(model: Model, watch: Watch) -> Answer:
    import pyscipopt

    scip: Any = pyscipopt.Model()
    scip.hideOutput()
    if model.is_combinatorial:
        scip.setEmphasis(pyscipopt.scip.PY_SCIP_PARAMEMPHASIS.CPSOLVER)
    if model.is_for_branching:
        scip.setSeparating(pyscipopt.scip.PY_SCIP_PARAMSETTING.OFF)
        scip.setHeuristics(pyscipopt.scip.PY_SCIP_PARAMSETTING.OFF)
    if needs_fine_tolerance(model):
        scip.setParam("numerics/feastol", 1e-7)  # with any less, its LP solver prints complaints
    try:
        columns = _load(scip, model, watch)
        if model.has_carries:
            _distrust_lp(scip, columns, model)
        _suggest(scip, columns, model)
        _listen(scip, columns, model, watch)
        scip.setParams(
            {
                "misc/catchctrlc": False,
                "limits/gap": 0.0,
                "limits/time": watch.seconds_left,
                "randomization/randomseedshift": watch.seed,
            }
        )
        # Not interruptSolve, which is an error in some of SCIP's stages.
        with watch.halted_by(lambda: scip.setParam("limits/time", 0.0)):
            scip.optimizeNogil()
        return _answer(scip, columns, model, watch)
    finally:
        scip.freeProb()  # now, and not in whichever thread next collects garbage


def _load(scip: Any, model: Model, watch: Watch) -> list[Any]:
    from pyscipopt.scip import Expr, ExprCons, Term

    columns = [
        scip.addVar(
            vtype="I" if variable.integral else "C",
            lb=variable.low,
            ub=variable.high,
            obj=model.objective.terms.get(index, 0),
        )
        for index, variable in enumerate(watch.loading(model.variables))
    ]
    terms = [Term(column) for column in columns]
    for row in watch.loading(rows_of(model)):
        comparison = row.comparison
        weighted = Expr({terms[index]: float(w) for index, w in comparison.terms.items()})
        scip.addCons(ExprCons(weighted, comparison.low, comparison.high))
    return columns


def _distrust_lp(scip: Any, columns: list[Any], model: Model) -> None:
    """Dual reductions and cuts can lose an optimum here. Branching on decisions first does not."""
    from pyscipopt.scip import PY_SCIP_PARAMSETTING

    scip.setParams({"misc/allowstrongdualreds": False, "misc/allowweakdualreds": False})
    scip.setSeparating(PY_SCIP_PARAMSETTING.OFF)
    for column, variable in zip(columns, model.variables, strict=True):
        if variable.integral and variable.size == 1:
            scip.chgVarBranchPriority(column, 1)


def _suggest(scip: Any, columns: list[Any], model: Model) -> None:
    if not model.start:
        return
    # Otherwise SCIP ignores a start that leaves most values open.
    scip.setParam("heuristics/completesol/maxunknownrate", 1.0)
    start = scip.createSol() if len(model.start) == len(columns) else scip.createPartialSol()
    for index, value in model.start.items():
        scip.setSolVal(start, columns[index], value)
    scip.addSol(start)


def _listen(scip: Any, columns: list[Any], model: Model, watch: Watch) -> None:
    from pyscipopt.scip import PY_SCIP_EVENTTYPE as SCIP_EVENTTYPE
    from pyscipopt.scip import PY_SCIP_STAGE as SCIP_STAGE

    best = inf

    def on_event(scip: Any, event: Any) -> None:
        nonlocal best
        if not watch.is_solving:  # freeing an unfinished node "improves" the bound
            return
        # Asked at every event, since a complete start is taken without one of its own.
        if scip.getNSols() and (objective := scip.getSolObjVal(scip.getBestSol())) < best:
            best = objective
            watch.found(_best_values(scip, columns))
        # While it clears its tree to restart, SCIP may give its best value as the bound.
        is_true = scip.getStage() == SCIP_STAGE.SOLVING and scip.getDualbound() < best - 0.5
        if event.getType() == SCIP_EVENTTYPE.DUALBOUNDIMPROVED and is_true:
            watch.proved(scip.getDualbound() + model.objective.constant)

    events = [SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.DUALBOUNDIMPROVED]
    scip.attachEventHandlerCallback(on_event, events)


def _best_values(scip: Any, columns: list[Any]) -> list[float]:
    best = scip.getBestSol()
    return [scip.getSolVal(best, column) for column in columns]


def _answer(scip: Any, columns: list[Any], model: Model, watch: Watch) -> Answer:
    status = scip.getStatus()
    if status in ("infeasible", "inforunbd"):  # every variable is bounded
        return Answer(Stop.FINISHED)
    if status not in ("optimal", "timelimit", "userinterrupt"):
        raise BackendError(f"SCIP gave up, with the status '{status}'")
    values = _best_values(scip, columns) if scip.getNSols() else None
    bound = scip.getDualbound() + model.objective.constant
    watch.proved(bound)
    return Answer(Stop.FINISHED, values, bound) if status == "optimal" else watch.unfinished(values)
