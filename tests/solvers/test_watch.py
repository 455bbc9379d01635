import threading

import pytest

from hfsdsl.solvers.interface import Answer, BackendError, Limits, Stop
from hfsdsl.solvers.watch import Watch


def test_a_solver_that_does_not_stop_is_answered_for_and_no_longer_heard():
    released, finished, heard = threading.Event(), threading.Event(), []
    limits = Limits(60, on_solution=heard.append)

    def deaf(watch):
        watch.found([1])
        watch.proved(-3)
        limits.interrupt.set()
        released.wait()
        watch.found([2])
        finished.set()
        return Answer(Stop.FINISHED, [2], 0)

    answer = Watch(limits).run("deaf", deaf)
    released.set()
    finished.wait()
    assert answer == Answer(Stop.INTERRUPTED, [1], -3)
    assert heard == [[1]]


def test_loading_ends_at_an_interrupt():
    limits, loaded = Limits(60), []

    def load(watch):
        for row in watch.loading(range(9)):
            loaded.append(row)
            limits.interrupt.set()

    assert Watch(limits).run("slow", load) == Answer(Stop.INTERRUPTED)
    assert loaded == [0]


def test_a_solvers_own_exception_becomes_a_backend_error():
    def fail(watch):
        raise MemoryError("no room")

    with pytest.raises(BackendError, match="Acme failed: MemoryError: no room"):
        Watch(Limits(60)).run("Acme", fail)
