"""Other names, another order of statements, or other units never change the optimum."""

import re
from decimal import Decimal
from random import Random

import pytest

import hfsdsl
from tests.support.plants.known_plants import SECONDS, known, seeds
from tests.support.solving import in_turn

# Keywords, other scripts and quoted names, which also sort differently from the old ones.
NAMES = {
    "A": "timer",
    "B": '"Máscara ""250"" ml"',
    "C": "Sun",
    "M1": "Ωmega",
    "M2": "T",
    "P1": '"line 2/b"',
    "P2": "fill",
    "S1": "Max",
    "mixing": "zz_混合",
    "packing": "e1",
    "staff": '"the crew"',
    "Ana": "Zoë",
    "Bo": "min_",
}


def renamed(text, _):
    return re.sub(r"\w+", lambda word: NAMES.get(word[0], word[0]), text)


def in_other_units(text, random):
    forms = {
        "min": [("s", 60), ("MIN", 1)],
        "kg": [("g", 1000), ("t", Decimal("0.001"))],
        "min/kg": [("s/kg", 60), ("min/t", 1000), ("s/g", Decimal("0.06"))],
        "min/operator": [("s/operator", 60)],
    }

    def convert(match):
        amount = Decimal(match[1])
        hours = [("h", 1 / Decimal(60))] * (match[2] == "min" and amount % 15 == 0)
        unit, factor = random.choice(forms[match[2]] + hours)
        return f"{round(amount * factor, 9).normalize():f}{random.choice(('', ' '))}{unit}"

    return re.sub(r"(\d+(?:\.\d+)?) (min/kg|min/operator|min|kg)\b", convert, text)


def reordered(text, random):
    """Shuffles the statements of every block. Only the stages must keep their order."""
    blocks = [[]]
    for line in text.splitlines():
        if line.endswith("{"):
            blocks.append([line])
        elif line.strip() == "}":
            head, *body = blocks.pop()
            blocks[-1].append("\n".join([head, *random.sample(body, len(body)), line]))
        else:
            blocks[-1].append(line)
    [top] = blocks
    stages = iter([statement for statement in top if statement.startswith("stage")])
    mixed = random.sample(top, len(top))
    return "\n".join(next(stages) if one.startswith("stage") else one for one in mixed)


@pytest.mark.parametrize("seed", seeds(4))
def test_a_disguise_leaves_the_optimum(seed, solver):
    disguise = in_turn((renamed, in_other_units, reordered), seed, solver)
    case = known(seed, feasible=True, always=("masses", "crew range", "setups"))
    text = disguise(case.text, Random(seed))
    assert text != case.text

    result = hfsdsl.solve(hfsdsl.loads(text), solver, days="together", time_limit=SECONDS)

    assert result.status == "optimal", text
    assert result.objective == pytest.approx(list(map(float, case.best.objective))), text
