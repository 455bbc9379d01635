"""Model II on hfsdsl's own branch and bound, which works beside the chosen back end."""

from dataclasses import replace

from hfsdsl.budget import Budget
from hfsdsl.planning.portfolio import model_size
from hfsdsl.planning.portfolio.lexicographic import LexicographicSolve
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import BackendRunner


def is_worth_proving(subproblem: Subproblem) -> bool:
    """The paper's model is there to be measured, and so gets no help."""
    return model_size.is_modest(subproblem) and not subproblem.is_paper


def prove(subproblem: Subproblem, budget: Budget) -> None:
    """Shares its plans and bounds, but does not count as the back end's work."""
    from hfsdsl.planning.prover.prover import Prover

    run = subproblem.run
    if budget.is_over or subproblem.incumbent.is_settled:
        return
    own = replace(run, runner=BackendRunner("prover", run.options.seed, Prover()))
    with run.surviving("the prover"):
        LexicographicSolve(replace(subproblem, run=own)).solve(budget, 1)
