from time import monotonic

import pytest

from hfsdsl.budget import Budget
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.options import Options
from hfsdsl.planning.plans.incumbent import Incumbent
from hfsdsl.planning.portfolio.subproblem import Subproblem
from hfsdsl.planning.runtime.backend_runner import BackendRunner
from hfsdsl.planning.runtime.run import Run


@pytest.fixture
def subproblem_of(solver):
    """A round that nobody has worked on yet."""

    def make(plant):
        budget, problem = Budget(monotonic() + 60), problem_of(plant)
        run = Run(Options(solver), BackendRunner(solver, 0), budget, budget)
        return Subproblem(run, Incumbent(problem), Preprocessed(problem))

    return make
