import hfsdsl
from hfsdsl.planning.timing import timed
from hfsdsl.planning.windows import Windows
from hfsdsl.plant.schedule import Batch, Step
from hfsdsl.solvers.interface import SizeLimit

PLANT = """
    products A
    stage mix { time 10 min; equipment M1, M2 }
    stage pack { time 2 min; equipment P }
    demand { A 8 batches }
"""


def on_one_mixer(task):
    def batch(n):
        steps = (Step("mix", "M1", n, n + 1, n + 1), Step("pack", "P", n + 1, n + 2, n + 2))
        return Batch("", "A", "A", None, steps)

    assert task.incumbent.offer(timed(task.problem, tuple(map(batch, range(8)))))
    assert task.incumbent.score[0] == 82
    return task


def improve_to(task, minutes):
    windows = Windows(task)
    while task.incumbent.score[0] > minutes and not task.run.budget.is_over:
        windows.improve(task.run.budget.within(0.5))


def test_windows_improve_a_poor_plan_and_prove_nothing(task_of):
    task = on_one_mixer(task_of(hfsdsl.loads(PLANT)))
    improve_to(task, 54)
    assert task.incumbent.score[0] <= 54
    assert task.incumbent.bounds[0] is None


def test_windows_shrink_to_fit_a_licence(task_of):
    task = on_one_mixer(task_of(hfsdsl.loads(PLANT)))
    task.run.engine.limit = SizeLimit(50, 50)
    improve_to(task, 64)
    assert task.incumbent.score[0] <= 64
    assert 0 < max(task.size) <= 50
