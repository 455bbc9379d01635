import dataclasses
import json
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime
from pathlib import Path

import pytest

import hfsdsl
from hfsdsl.api.result import IN_MASS
from tests.support.program import process


@pytest.fixture
def plant():
    return hfsdsl.load("bakery.plant")


def as_json(value):
    if dataclasses.is_dataclass(value):
        # The file leaves out a field that is at its default.
        names = (f.name for f in dataclasses.fields(value) if getattr(value, f.name) != f.default)
        return {name: as_json(getattr(value, name)) for name in names}
    if isinstance(value, list | tuple):
        return [as_json(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value


def is_part_of(part, whole):
    if isinstance(part, dict):
        places = {key: key if key in whole else IN_MASS[key] for key in part}
        return all(is_part_of(part[key], whole[place]) for key, place in places.items())
    if isinstance(part, list):
        return len(part) == len(whole) and all(map(is_part_of, part, whole))
    return part == whole


def test_solves_and_prints_nothing(plant, solver, capfd):
    result = hfsdsl.solve(plant, solver=solver, time_limit=30)
    assert (result.status, result.stopped_by, result.solver) == ("optimal", "proof", solver)
    assert (result.objective, result.bound, result.makespan) == ([210], [210], 210)
    assert hfsdsl.verify(plant, result) == []
    assert capfd.readouterr() == ("", "")


def test_a_result_mirrors_the_schedule_file(plant):
    result = hfsdsl.solve(plant)
    result.write("plan.json")
    document = json.loads(Path("plan.json").read_bytes())
    assert result.to_dict() == document
    for key in ("plant", "start", "rounds", "orders", "batches"):
        assert is_part_of(as_json(getattr(result, key)), document[key]), key
    assert type(result.objective[0]) is float
    assert result.batches[0].steps[0].start_at == datetime(2026, 3, 2, 8)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.batches[0].steps[0].start = 5


def test_no_plan_is_a_result():
    result = hfsdsl.solve(hfsdsl.load("impossible.plant"))
    assert (result.status, result.batches, result.makespan) == ("infeasible", [], None)
    assert [(statement.line, "deadline" in statement.text) for statement in result.conflict] == [
        (3, True)
    ]
    assert ["30 min" in remedy for remedy in result.remedies] == [True]


def test_plants_results_and_errors_can_go_to_another_process(plant):
    result = hfsdsl.solve(pickle.loads(pickle.dumps(plant)))
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    with pytest.raises(hfsdsl.PlantError) as raised:
        hfsdsl.solve(plant, gap=2)
    assert pickle.loads(pickle.dumps(raised.value)).diagnostics == raised.value.diagnostics


def test_threads_can_solve_at_once(solver):
    def makespan(hours):
        plant = hfsdsl.load("bakery.plant", set={"bake": f"{hours} h"})
        return hfsdsl.solve(plant, solver, search=False).makespan

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(makespan, [1, 2, 3])) == [210, 390, 570]


def test_plant_error_holds_every_diagnostic():
    with pytest.raises(hfsdsl.PlantError) as raised:
        hfsdsl.loads("products A\nstage s { equipment R { time 1 } }\ndemand { B 1 t }")
    assert [diagnostic.span.line for diagnostic in raised.value.diagnostics] == [2, 3]


@pytest.mark.parametrize(("value", "seconds"), [(2, 120), (0.5, 30), ("1.5", 90), (1e-7, 1)])
def test_set_takes_numbers_and_text(value, seconds):
    text = "let k = 1\nproducts A\nstage s { equipment R { time k * 1 min } }\ndemand { A 1 batch }"
    result = hfsdsl.solve(hfsdsl.loads(text, set={"k": value}))
    assert round(60 * result.makespan) == seconds


def test_demand_and_merge_orders():
    Path("orders.csv").write_text("product,kg,date\nRye,40,2026-03-02\nRye,50,2026-03-02\n")
    plant = hfsdsl.load(Path("bakery.plant"), demand="orders.csv", merge_orders=True)
    assert [batch.kg for batch in hfsdsl.solve(plant).batches] == [100]


@pytest.mark.parametrize("now", ["2026-03-02 08:40", datetime(2026, 3, 2, 8, 40), 40, "40 min"])
def test_replans_from_a_result(plant, now):
    old = hfsdsl.solve(plant)
    slower = hfsdsl.load("bakery.plant", set={"bake": "2 h"})
    new = hfsdsl.solve(slower, keep=old, now=now)
    assert new.makespan == 330
    assert hfsdsl.verify(slower, new, now) == []
    assert len(hfsdsl.verify(slower, new)) == 1


def test_verify_takes_a_path_or_a_document(plant):
    document = json.loads(Path("bakery.json").read_bytes())
    assert hfsdsl.verify(plant, "bakery.json") == hfsdsl.verify(plant, document) == []
    document["batches"].pop()
    assert len(hfsdsl.verify(plant, document)) == 1


@pytest.mark.parametrize(
    "options",
    [
        {"solver": "cplex"},
        {"solver": None},
        {"time_limit": "10"},
        {"time_limit": -1},
        {"time_limit": 10**400},
        {"gap": float("nan")},
        {"threads": 1.5},
        {"seed": True},
        {"formulation": "Paper"},
        {"search": None},
        {"days": "all"},
        {"batching": 1},
        {"now": 40},
        {"keep": "bakery.json", "now": datetime(2026, 3, 2, 9, tzinfo=UTC)},
        {"keep": "bakery.json", "now": float("inf")},
    ],
    ids=lambda options: str(options)[:40],
)
def test_a_bad_option_is_a_plant_error_and_a_value_error(plant, options):
    with pytest.raises(hfsdsl.PlantError) as raised:
        hfsdsl.solve(plant, **options)
    assert isinstance(raised.value, ValueError)
    assert list(options)[-1].replace("_", " ") in str(raised.value)


def test_a_mixed_up_argument_says_what_was_expected(plant):
    with pytest.raises(TypeError, match="from load or loads"):
        hfsdsl.solve("bakery.plant")
    with pytest.raises(TypeError, match="load reads a file"):
        hfsdsl.loads(Path("bakery.plant"))
    with pytest.raises(TypeError, match="a Result, a path or a dict"):
        hfsdsl.verify(plant, [])


@pytest.mark.parametrize(
    "imports",
    ["import hfsdsl; import hfsdsl.verify.checker", "import hfsdsl.verify.schedule_file.reading"],
)
def test_verify_stays_a_function_whatever_is_imported(imports):
    script = f"{imports}; print(hfsdsl.verify(hfsdsl.load('bakery.plant'), 'bakery.json'))"
    assert process(sys.executable, "-c", script).out == "[]\n"
