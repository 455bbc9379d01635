import hfsdsl
from hfsdsl.planning.portfolio.lns import LargeNeighbourhoodSearch
from hfsdsl.plant.schedule import Batch, Step
from hfsdsl.solvers.interface import SizeLimit
from hfsdsl.timetabling.earliest import timed

PLANT = """
    products A
    stage mix { time 10 min; equipment M1, M2 }
    stage pack { time 2 min; equipment P }
    demand { A 8 batches }
"""


def on_one_mixer(subproblem):
    def batch(n):
        steps = (Step("mix", "M1", n, n + 1, n + 1), Step("pack", "P", n + 1, n + 2, n + 2))
        return Batch("", "A", "A", None, steps)

    assert subproblem.incumbent.offer(timed(subproblem.problem, tuple(map(batch, range(8)))))
    assert subproblem.incumbent.score[0] == 82
    return subproblem


def improve_to(subproblem, minutes):
    windows = LargeNeighbourhoodSearch(subproblem)
    while subproblem.incumbent.score[0] > minutes and not subproblem.run.budget.is_over:
        windows.improve(subproblem.run.budget.within(0.5))


def test_windows_improve_a_poor_plan_and_prove_nothing(subproblem_of):
    subproblem = on_one_mixer(subproblem_of(hfsdsl.loads(PLANT)))
    improve_to(subproblem, 54)
    assert subproblem.incumbent.score[0] <= 54
    assert subproblem.incumbent.bounds[0] is None


def test_windows_shrink_to_fit_a_licence(subproblem_of):
    subproblem = on_one_mixer(subproblem_of(hfsdsl.loads(PLANT)))
    subproblem.run.runner.limit = SizeLimit(50, 50)
    improve_to(subproblem, 64)
    assert subproblem.incumbent.score[0] <= 64
    assert 0 < max(subproblem.size) <= 50
