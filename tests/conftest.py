import gc
import signal

import pytest

from tests.support.program import SOLVERS, Outcome


def pytest_configure():
    """A shell's background job ignores Ctrl-C, and so would every program that a test starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """Spares the garbage collector all the modules and tests, and many of its rounds."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(params=SOLVERS)
def solver(request):
    """Repeats a test on every built-in back end."""
    return request.param


@pytest.fixture
def cli(capfd):
    """Runs a command in this process, which saves loading the solvers again and again."""
    from hfsdsl.cli.app import run

    def call(*args):
        capfd.readouterr()
        code = run([str(arg) for arg in args])
        return Outcome(code, *capfd.readouterr())

    return call
