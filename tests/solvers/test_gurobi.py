import os
import subprocess
import sys

import pytest

from hfsdsl.algebra.linear import total
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.solvers.interface import BackendError
from hfsdsl.solvers.registry import backend
from tests.support.solving import answer_of


def model_of_size(variables, constraints):
    model = Model("large")
    chosen = [model.binary("x") for _ in range(variables)]
    for row in range(constraints):
        model.add(chosen[row % variables] + chosen[0] >= 1, Origin("rule"))
    model.objective = total(chosen)
    return model


@pytest.fixture
def limit():
    return backend("gurobi").size_limit() or pytest.skip("this licence has no size limit")


def test_the_stated_limit_can_be_reached(limit):
    model = model_of_size(limit.variables, limit.constraints)
    assert answer_of(model, "gurobi").bound == pytest.approx(1)


@pytest.mark.parametrize("size", [(2001, 5), (5, 2001)])
def test_a_larger_model_is_refused_with_its_size_the_limit_and_a_way_out(limit, size):
    with pytest.raises(BackendError) as raised:
        answer_of(model_of_size(*size), "gurobi")
    assert str(raised.value) == (
        f"the model has {size[0]:,} variables and {size[1]:,} constraints, but this Gurobi licence "
        "allows 2,000 variables and 2,000 constraints; --solver scip has no limit"
    )


def test_an_unusable_licence_is_explained(tmp_path):
    licence = tmp_path / "gurobi.lic"
    licence.write_text("")
    script = "import hfsdsl.solvers.registry as r; print(r.backend('gurobi').size_limit())"
    environment = {**os.environ, "GRB_LICENSE_FILE": str(licence)}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True)
    assert b"BackendError: Gurobi has no usable licence" in run.stderr
    assert b"--solver scip" in run.stderr
