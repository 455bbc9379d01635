import pytest

SOLVERS = ("scip", "gurobi", "highs", "cpsat")


@pytest.fixture(params=SOLVERS)
def solver(request):
    """Repeats a test on every built-in back end."""
    return request.param
