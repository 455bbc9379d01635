from time import monotonic

import pytest

from hfsdsl.budget import Budget
from hfsdsl.models.outline import Outline
from hfsdsl.planning.engine import Engine
from hfsdsl.planning.incumbent import Incumbent
from hfsdsl.planning.needs import problem_of
from hfsdsl.planning.options import Options
from hfsdsl.planning.run import Run
from hfsdsl.planning.task import Task


@pytest.fixture
def task_of(solver):
    """A round that nobody has worked on yet."""

    def make(plant):
        budget, problem = Budget(monotonic() + 60), problem_of(plant)
        run = Run(Options(solver), Engine(solver, 0), budget, budget)
        return Task(run, Incumbent(problem), Outline(problem))

    return make
