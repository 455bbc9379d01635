"""LP and MPS files, as other programs read them."""

import random
import re
from fractions import Fraction
from itertools import product

import pytest

from hfsdsl.algebra.linear import ZERO, Linear, total
from hfsdsl.algebra.lp import lp_text
from hfsdsl.algebra.model import Model, Origin
from hfsdsl.algebra.mps import mps_text
from tests.support.model_files import READERS

AWKWARD = (
    *("End", "ENDATA", "free", "inf", "e5", "1e5", "st", "objective", "constant", "RHS", ""),
    *("'MARKER'", "a + 9 b >= 7", "x\nEnd\n", "\\ note", "* note", "a:b", "$1", "[x]^2", "\0\r"),
    *("Máscara 250 ml", "Крем", "洗发水", "\udcff", "long " * 400, "long" * 400, "same", "same"),
)


@pytest.fixture(params=[(".lp", lp_text), (".mps", mps_text)], ids=["lp", "mps"])
def write(request, tmp_path):
    suffix, text_of = request.param

    def written(model):
        path = tmp_path / f"model{suffix}"
        path.write_text(text_of(model), encoding="ascii")
        return path

    return written


def small_model(seed):
    chance = random.Random(seed)
    model = Model("small", objective_scale=Fraction(1, chance.choice((1, 60, 6_000_000))))
    lows = [chance.randint(-3, 2) for _ in range(4)]
    numbers = [model.integer("x", low, low + chance.randint(1, 3)) for low in lows]

    def mixture():
        return total(chance.randint(-3, 3) * x for x in numbers) + chance.randint(-4, 4)

    for sense in chance.choices((Linear.__le__, Linear.__ge__, Linear.equals), k=seed % 4):
        model.add(sense(mixture(), 0), Origin("rule"))
    model.objective = 1000 * mixture()
    return model


def by_enumeration(model):
    def holds(row, values):
        value = Linear(row.terms).value(values)
        return (row.low is None or row.low <= value) and (row.high is None or value <= row.high)

    points = product(*(range(x.low, x.high + 1) for x in model.variables))
    allowed = (p for p in points if all(holds(c.comparison, p) for c in model.constraints))
    return min((model.objective.value(p) * model.objective_scale for p in allowed), default=None)


@pytest.mark.parametrize("optimum", READERS.values(), ids=READERS)
class TestEveryReader:
    def test_finds_the_optimum_in_the_users_units(self, write, optimum):
        models = [small_model(seed) for seed in range(24)]
        expected = [by_enumeration(model) for model in models]
        assert None in expected
        found = [optimum(write(model)) for model in models]
        assert found == pytest.approx([x if x is None else float(x) for x in expected], abs=1e-9)

    def test_keeps_real_and_whole_variables_apart(self, write, optimum):
        model = Model("mixed")
        numbers = [model.integer("x", 0, 9, integral=n % 2 == 1) for n in range(3)]
        for x in numbers:
            model.add(2 * x >= 3, Origin("half"))
        model.objective = total(numbers)
        assert optimum(write(model)) == pytest.approx(1.5 + 2 + 1.5)

    def test_takes_a_model_without_variables(self, write, optimum):
        model = Model("", objective=ZERO - 5)
        assert optimum(write(model)) == -5
        model.add(ZERO >= 1, Origin("impossible"))
        assert optimum(write(model)) is None

    def test_takes_names_as_text(self, write, optimum):
        model = Model("\n".join(AWKWARD), remarks=list(AWKWARD))
        for least, text in enumerate(AWKWARD, 1):
            x = model.integer(text, 0, 99)
            model.add(x >= least, Origin(text, text, text))
            model.objective += x
        path = write(model)
        assert optimum(path) == pytest.approx(sum(range(len(AWKWARD) + 1)))
        assert all(len(line) < 510 and line.isprintable() for line in path.read_text().split("\n"))


def test_names_stay_readable(write):
    model = Model("names")
    x = model.integer("Máscara 250 ml/1 start", 0, 9)
    model.add(x >= 2, Origin("opening time", "R1"))
    words = re.findall(r"\w+", write(model).read_text())
    assert {"x1_Mascara_250_ml_1_start", "c1_opening_time_R1"} <= set(words)


def test_a_rich_constraint_is_not_silently_dropped(write):
    model = Model("rich")
    model.add(model.integer("x", 0, 9) >= 2, Origin("rule"), when=[model.binary("on")])
    with pytest.raises(TypeError, match="lowered"):
        write(model)
