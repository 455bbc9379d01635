"""The paper's formulation by itself: no search, and no checker to catch what it gets wrong."""

from dataclasses import replace
from functools import cache

import pytest

import hfsdsl
from hfsdsl.algebra.linear import Linear
from hfsdsl.models.paper import paper_model, paper_refusals
from hfsdsl.models.preprocessed import Preprocessed
from hfsdsl.planning.decomposition.lots import problem_of
from hfsdsl.plant import measure
from tests.support.plants.random_plants import paper_plant
from tests.support.program import DAY
from tests.support.reference import brute_force
from tests.support.solving import optimal_values

LINE = """
products A, B
operators mixers 2; operators packers 3
stage mixing {
  hold until next ends; capacity 100 kg; time 60 min; crew 1 of mixers
  equipment R
}
stage storage optional { hold until next ends; time 10 min; equipment S }
stage packing { time 100 min; equipment P, Q }
demand { A 100 kg; B 100 kg }
"""


def changed(*edits):
    text = LINE
    for old, new in edits:
        assert old in text
        text = text.replace(old, new, 1)
    return hfsdsl.loads(text)


def formulated(plant, start=None):
    problem = problem_of(plant)
    return paper_model(problem, start, Preprocessed(problem).horizon({}))


def optimum(plant, solver):
    paper = formulated(plant)
    if (values := optimal_values(paper.model, solver)) is None:
        return None
    value = paper.model.objective.value(values) * paper.model.objective_scale
    assert measure.objective(plant, paper.decode(values)) == pytest.approx((value,), abs=1e-3)
    return value


@cache
def known(seed):
    """Of three batches, since a fourth takes this formulation seconds."""
    plants = (hfsdsl.loads(paper_plant(100 * seed + attempt)) for attempt in range(100))
    plant = next(each for each in plants if problem_of(each).batch_count == 3)
    return plant, brute_force.optimum(plant)


@pytest.mark.parametrize("seed", range(8))
def test_it_agrees_with_brute_force(solver, seed):
    plant, best = known(seed)
    assert optimum(plant, solver) == (best and pytest.approx(float(best.objective[0]), abs=1e-3))


@pytest.mark.parametrize(
    ("edits", "minutes"),
    [
        pytest.param([], 60 + 10 + 60 + 100, id="the tank frees the reactor"),
        pytest.param(
            [("equipment S", "equipment S { accepts B; available from 200 min }")],
            60 + 100 + 60 + 100,
            id="42: the earlier batch's tank counts",
        ),
        pytest.param(
            [("equipment R", "equipment R { setup 30 min after A; setup 20 min after B; last A }")],
            30 + 60 + 10 + 20 + 60 + 100,
            id="41: the setup is the earlier product's",
        ),
        pytest.param(
            [("equipment R", "equipment R { available until 139 min }")],
            None,
            id="29: the release is in time",
        ),
        pytest.param(
            [
                ("mixers 2", "mixers balanced { Ana; Bo from 1 min; Cy from 300 min }"),
                ("B 100 kg", "B 200 kg"),
            ],
            300 + 60 + 100,
            id="49: every pair is balanced",
        ),
        pytest.param(
            [
                ("packers 3", "packers { Cy; Di from 200 min }"),
                ("time 100 min", "time 100 min; crew 2 of packers"),
            ],
            200 + 100 + 100,
            id="55: the last operator too",
        ),
        pytest.param(
            [
                ("time 100 min", "time 100 min - 0.4 s/operator; crew 1..3 of packers"),
                ("; B 100 kg", ""),
            ],
            160 - 1 / 60,
            id="24: durations round up",
        ),
        pytest.param(
            [("time 100 min", "time 200 h")],
            60 + 10 + 60 + 200 * 60,
            id="M grows with the horizon",
        ),
        pytest.param(
            [("stage storage optional { hold until next ends; time 10 min; equipment S }", "")],
            2 * (60 + 100),
            id="no tanks",
        ),
        pytest.param(
            [("demand", "minimize makespan + 2 * sum(end[storage]) + 5\ndemand")],
            2 * (60 + 100) + 5,
            id="a term counts only the steps that are made",
        ),
    ],
)
def test_optima_worked_out_by_hand(solver, edits, minutes):
    assert optimum(changed(*edits), solver) == (minutes and pytest.approx(minutes, abs=1e-3))


@pytest.mark.parametrize("place", range(3))
def test_a_plan_gives_a_whole_start_that_meets_every_row(place):
    plant, best = [each for each in map(known, range(8)) if each[1]][place]
    model = formulated(plant, best.plan).model
    assert len(model.start) == len(model.variables)
    for row in model.constraints:
        rule = row.comparison
        value, low, high = Linear(rule.terms).value(model.start), rule.low, rule.high
        assert (low is None or low <= value) and (high is None or value <= high), row.origin
    assert model.objective.value(model.start) * model.objective_scale == best.objective[0]


def test_the_cosmetics_line_has_the_papers_shape():
    assert paper_refusals(hfsdsl.load(DAY)) == []


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("storage optional", "storage", "these stages"),
        ("hold until next ends", "hold until next starts", "`hold until next ends`"),
        ("equipment P, Q", "equipment P, Q; skip A", "`skip`"),
        ("equipment R", "equipment R; wait at most 1 h", "`wait`"),
        ("equipment R", "equipment R; within shift", "`within shift`"),
        ("equipment R", "equipment R; fill 50%..100%", "`fill`"),
        ("equipment R", "equipment R; setup 1 h; setup crew 1 of mixers", "`setup crew`"),
        ("equipment R", "equipment R; down 1 h..2 h", "`down`"),
        ("equipment R", "equipment R; setup 1 h from A to A", "repeat setup"),
        ("equipment R", "equipment R; setup 1 h from A to C", "the next product"),
        ("equipment P, Q", "equipment P, Q; crew 1 of mixers", "several stages"),
        ("equipment R", "equipment R, R2; equipment R3 { crew 1 of packers }", "several operator"),
        ("08:00-16:00", "08:00-16:00 { operators mixers 1 }", "head counts"),
        ("B 100 kg", "B 100 kg deadline 9 h", "`deadline`"),
        ("B 100 kg", "B 100 kg due 9 h", "tardiness"),
        ("demand", "require makespan <= 9 h\ndemand", "`require`"),
        ("demand", "minimize makespan then sum(end[mixing])\ndemand", "the objective"),
        ("demand", "minimize setups\ndemand", "the objective"),
    ],
)
def test_what_it_cannot_express_is_refused(old, new, named):
    calendar = ("products A, B", "products A, B, C; start 2026-03-02; shift day 08:00-16:00")
    plant = changed(calendar, (old, new))
    (refusal,) = paper_refusals(plant)
    assert named in refusal.message
    with pytest.raises(hfsdsl.PlantError, match="cannot express"):
        formulated(plant)


def test_a_replan_and_free_batching_are_refused():
    plant = changed(("equipment R", "equipment R; equipment Small { capacity 50 kg }"))
    begun = replace(problem_of(plant), done=brute_force.optimum(changed()).plan)
    for problem, option in ((begun, "--keep"), (problem_of(plant, "best"), "--batching best")):
        with pytest.raises(hfsdsl.PlantError, match=option):
            paper_model(problem, None, 10_000)
