"""Finished plans keep no product waiting for longer than their own sequences make it."""

from collections import defaultdict
from itertools import pairwise
from math import inf

import pytest
from pyscipopt import Model, quicksum

import hfsdsl
from hfsdsl.budget import Budget
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.planning.finishing.tie_breaks import finished
from hfsdsl.plant.ir import Hold
from hfsdsl.verify.checker import violations
from tests.support.searching import first


def waiting(plan):
    return sum(b.start - a.end for batch in plan for a, b in pairwise(batch.steps))


def least_waiting(plant, plan):
    """An LP over the starts, with the plan's sequences on units and people, and no later end."""
    model = Model()
    model.hideOutput()
    on_unit, of_person, waits = defaultdict(list), defaultdict(list), []

    def timed(work):
        start = model.addVar()
        for name in work.crew:
            of_person[name].append((work.start, start, start + (work.end - work.start)))
            if comes := plant.operators[name].available_from:
                model.addCons(start >= comes.seconds)
        return start, start + (work.end - work.start)

    for batch in plan:
        times = [timed(step) for step in batch.steps]
        model.addCons(times[0][0] >= plant.order_named[batch.order].earliest)
        model.addCons(times[-1][1] <= batch.steps[-1].end)
        waits += [later[0] - earlier[1] for earlier, later in pairwise(times)]
        for step, own, later in zip(batch.steps, times, [*times[1:], None], strict=True):
            hold = plant.stage_of(step.unit).hold if later else Hold.NONE
            release = own[1] if hold is Hold.NONE else later[hold is Hold.UNTIL_NEXT_ENDS]
            on_unit[step.unit].append((step.start, own[0], release))
            if step.setup:
                on_unit[step.unit].append((step.setup.start, *timed(step.setup)))
    for sequence in (*on_unit.values(), *of_person.values()):
        for earlier, later in pairwise(sorted(sequence, key=lambda work: work[0])):
            model.addCons(later[1] >= earlier[2])
    for wait in waits:
        model.addCons(wait >= 0)
    model.setObjective(quicksum(waits))
    model.optimize()
    return model.getObjVal()


@pytest.mark.parametrize("name", ["week", "month"])
def test_waiting_is_the_least_that_the_sequences_allow(name):
    plant = hfsdsl.load(f"plants/cosmetics/{name}.plant")
    problem = problem_of(plant)
    early = first(problem)
    plan = finished(problem, early, Budget(inf))
    assert violations(plant, plan) == []
    assert problem.score(plan) <= problem.score(early)
    assert waiting(plan) < waiting(early)
    assert waiting(plan) <= 1.01 * least_waiting(plant, plan)


@pytest.mark.parametrize(
    ("rule", "goal", "start"),
    [
        ("", "makespan", 170),
        ("down 175 min..180 min", "makespan", 165),
        ("available until 100 min", "makespan", 90),
        ("wait at least 20 min", "makespan", 150),
        ("", "makespan then sum(end[mix])", 0),
    ],
)
def test_a_step_is_put_off_as_far_as_the_rules_and_the_objective_allow(solver, rule, goal, start):
    plant = hfsdsl.loads(
        f"""products A
        stage mix {{ equipment M {{ time 10 min }}; {rule} }}
        stage pack {{ equipment P {{ time 30 min; available from 180 min }} }}
        demand {{ A 1 batch }}
        minimize {goal}"""
    )
    assert hfsdsl.solve(plant, solver).batches[0].steps[0].start == start
