"""The optimum of an LP or MPS file by each solver's own reader; None if it is infeasible."""


def by_scip(path):
    import pyscipopt

    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.readProblem(str(path))
    scip.optimize()
    assert scip.getStatus() in ("optimal", "infeasible")
    return scip.getObjVal() if scip.getStatus() == "optimal" else None


def by_gurobi(path):
    import gurobipy

    with gurobipy.Env(params={"OutputFlag": 0}) as quiet, gurobipy.read(str(path), quiet) as model:
        model.Params.MIPGap = model.Params.DualReductions = 0
        model.optimize()
        assert model.Status in (gurobipy.GRB.OPTIMAL, gurobipy.GRB.INFEASIBLE)
        return model.ObjVal if model.Status == gurobipy.GRB.OPTIMAL else None


def by_highs(path):
    import highspy

    highs, statuses = highspy.Highs(), highspy.HighsModelStatus
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    assert highs.getModelStatus() in (statuses.kOptimal, statuses.kInfeasible)
    return highs.getObjectiveValue() if highs.getModelStatus() == statuses.kOptimal else None


READERS = {"scip": by_scip, "gurobi": by_gurobi, "highs": by_highs}
