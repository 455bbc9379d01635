"""Steps of no length and releases that fall on a pause, which only the clock can tell apart."""

from functools import cache
from random import Random

import pytest

import hfsdsl
from hfsdsl.models.compact.formulation import Scope, compact_model
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.plant import measure
from hfsdsl.timetabling.earliest import timed
from hfsdsl.verify.checker import violations
from tests.support.reference.brute_force import optimum
from tests.support.searching import searched
from tests.support.solving import optimal_values

# Plants whose optimum depends on the side of a pause.
SEEDS = (14, 15, 19, 25, 38, 40, 51, 54, 76, 78)


def plant_at_pauses(seed):
    """Two batches whose steps fill half shifts, with limits around the shifts' ends."""
    pick = Random(seed).choice

    def moment():
        return f"2026-03-0{pick('2334')} {pick(('07:00', '08:00', '10:00', '11:00', '17:00'))}"

    def unit(name):
        down = f"down 2026-03-0{pick('23')} {pick(('10:00', '11:00', '20:00'))}..{pick(ups)}"
        rule = pick(("", down, down, f"available until {moment()}", "crew 1 of staff"))
        times = (f"time {pick('0012')} h for {product}" for product in "AB")
        return f"equipment {name} {{ {'; '.join((*times, rule))} }}"

    def link():
        hold = pick(
            ("", "hold until next starts", "hold until next starts", "hold until next ends")
        )
        return f"{hold}\n{pick(('', '', 'wait at least 90 min', 'wait at most 1 h'))}"

    ups = ("22:00", "2026-03-04 09:00")
    deadline = pick(("", f"deadline {moment()}"))
    return f"""
        products A, B
        start 2026-03-02
        operators staff {{ Ana {pick(("", f"until {moment()}"))} }}
        shift early 08:00-10:00
        {pick(("", "shift late 12:00-13:00 { operators staff 0 }"))}
        stage making {{ {link()}\n{unit("R")} }}
        stage storing {pick(("", "optional"))} {{ {link()}\n{unit("T")} }}
        stage shipping {pick(("", "", "optional"))} {{ {unit("D")} }}
        demand {{ A 1 batch {deadline}; B 1 batch }}
        minimize makespan + sum(release[making])
    """


@cache
def solved(seed):
    plant = hfsdsl.loads(plant_at_pauses(seed))
    return plant, optimum(plant)


@pytest.mark.parametrize("seed", SEEDS)
def test_model_ii_finds_the_optimum_of_brute_force(solver, seed):
    plant, best = solved(seed)
    formulated = compact_model(Preprocessed(problem_of(plant)), Scope())
    values = optimal_values(formulated.model, solver)
    found = None if values is None else formulated.goal.at(formulated.goal.steps.value(values))
    assert found == (best and best.objective[0])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_checker_the_timing_and_the_search_agree_with_brute_force(seed):
    plant, best = solved(seed)
    problem = problem_of(plant)
    if best is None:
        assert searched(problem, seconds=0.05).best() is None
        return
    assert violations(plant, best.plan) == []
    retimed = timed(problem, best.plan)
    assert violations(plant, retimed) == []
    assert measure.objective(plant, retimed) == best.objective
    # The search books an operator for a second at least.
    goal = (best.objective[0] + 1,)
    assert searched(problem, goal).score[:1] <= goal


def test_the_papers_formulation_refuses_a_closing_time_that_it_cannot_judge():
    plant = hfsdsl.loads("""
        products A
        start 2026-03-02
        shift day 08:00-16:00
        stage making { hold until next ends; equipment R { time 8 h } }
        stage packing { equipment P { time 0 min; available until 2026-03-02 17:00 } }
        demand { A 1 batch }
    """)
    with pytest.raises(hfsdsl.PlantError, match="`until` in a pause"):
        hfsdsl.solve(plant, formulation="paper")
