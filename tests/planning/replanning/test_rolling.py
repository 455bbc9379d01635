"""Several demand blocks, planned day after day."""

from collections import defaultdict
from itertools import combinations

import pytest

import hfsdsl
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import plan
from tests.support.plants.known_plants import SECONDS, known, seeds
from tests.support.program import ROOT


@pytest.mark.parametrize("seed", seeds(4))
def test_a_day_goes_after_the_earlier_ones_on_every_unit_and_operator(seed, solver):
    limits = ("require", "deadline", "opening", "named")
    case = known(seed, feasible=True, always=("days", "crews", "setups"), never=limits)

    schedule = plan(case.plant, Options(solver, SECONDS, threads=1))

    assert len(schedule.rounds) == 2, case.text
    claims = defaultdict(list)
    for batch in schedule.batches:
        day = case.plant.order_named[batch.order].block
        for step in batch.steps:
            claims[step.unit].append((day, (step.setup or step).start, step.release))
            for work in filter(None, (step, step.setup)):
                for name in work.crew:
                    claims[name].append((day, work.start, work.end))
    for spans in claims.values():
        for (day, _, end), (later_day, start, _) in combinations(sorted(spans), 2):
            assert day == later_day or end <= start, case.text


@pytest.mark.parametrize("solver", ["scip", "gurobi"])
def test_the_papers_three_days_take_one_command(solver):
    plant = hfsdsl.load(ROOT / "plants/cosmetics/three_days.plant")
    result = hfsdsl.solve(plant, solver, time_limit=2)
    assert (result.status, len(result.rounds)) == ("feasible", 3)
    assert hfsdsl.verify(plant, result) == []
