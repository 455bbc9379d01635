"""On plants of 20 to 200 batches, the checked kernels meet no fault, and their plans are valid.

`HFSDSL_FUZZ=1000..2000 pytest tests/search/test_large_plants.py` tries other seeds, for longer.
"""

import os
from random import Random

import pytest

from hfsdsl.planning.decomposition.demand import Demand
from hfsdsl.search.annealing.annealer import Annealer, Style
from tests.support.plants import material_plants
from tests.support.plants.large_plants import large_plant
from tests.support.plants.plant_writer import RULES
from tests.support.plants.textbook_shops import BLOCKS, FREES, PIPED, problem_with
from tests.support.searching import first, replanning, searched
from tests.support.walks import BOILING, STYLES, checked_plans

FUZZ = os.environ.get("HFSDSL_FUZZ")
SEEDS = range(*map(int, FUZZ.split(".."))) if FUZZ else range(len(RULES))
WINDOWED = Style(width=8, guide=1.0, load_guide=1.0, minds_dates=True)

pytestmark = pytest.mark.usefixtures("checked")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_general_search(seed):
    _, problem = large_plant(seed)
    random = Random(seed)
    if seed % 4 == 0 and (plan := first(problem)):
        now = random.randrange(max(batch.steps[-1].start for batch in plan) + 1)
        problem = replanning(problem.plant, plan, now)
    styles = random.sample([*STYLES, WINDOWED], 2)
    temperature = random.choice((BOILING, 1.0, 0.01))
    checked_plans(problem, styles, rounds=1, effort=100_000, temperature=temperature)
    annealer = Annealer(problem, "0", round_robin=False, compiled=True)
    for found in annealer.dispatched():
        assert sorted(found.start.sequence) == sorted(annealer.first.sequence)
    if FUZZ:
        searched(problem, seconds=0.3)


@pytest.mark.parametrize("seed", SEEDS if FUZZ else range(len(material_plants.RULES)))
def test_the_general_search_with_materials(seed):
    """From the start, from the state of a replan, or after an earlier day."""
    _, plant, batching = material_plants.material_plant(seed)
    random, demand = Random(seed), Demand(plant, batching, None)
    problem, days = demand.at_once, demand.rolling()
    if len(days) > 1 and (plan := first(demand.problem(days[0], demand.first_state))):
        problem = demand.problem(days[1], demand.state_after(demand.first_state, plan))
    elif seed % 3 == 1 and (plan := first(problem)):
        now = random.randrange(max(batch.steps[-1].start for batch in plan) + 1)
        problem = replanning(plant, plan, now, batching)
    styles = random.sample([*STYLES, WINDOWED], 2)
    temperature = random.choice((BOILING, 1.0, 0.01))
    checked_plans(problem, styles, rounds=1, effort=20_000, temperature=temperature)
    if FUZZ:
        searched(problem, seconds=0.3)


@pytest.mark.parametrize("seed", SEEDS[::6])
def test_the_fast_paths(seed):
    random = Random(seed)
    is_line, has_setups = seed % 4 == 0, random.random() < 0.4
    machines = [1 if is_line else random.randint(1, 4) for _ in range(random.randint(1, 5))]
    holds = [random.choice((FREES, BLOCKS, PIPED)) for _ in machines[1:] if is_line]
    jobs, alike = random.randint(20, 30 if has_setups else 200), random.random() < 0.6
    searched(problem_with(seed, jobs, machines, holds, setups=has_setups, alike=alike), seconds=0.4)
