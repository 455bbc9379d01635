import json
from pathlib import Path

import pytest

import hfsdsl
from tests.support.program import DAY, ROOT


def edit_plan(change):
    document = json.loads(Path("bakery.json").read_bytes())
    change(document)
    Path("edited.json").write_text(json.dumps(document))


def delay_everything(document):
    for batch in document["batches"]:
        for step in batch["steps"]:
            for part in filter(None, (step, step["setup"])):
                for key in [key for key in part if key.endswith("_at")]:
                    del part[key]
                part.update({k: part[k] + 5 for k in ("start", "end", "release") if k in part})


def reported(cli, plan, *flags):
    outcome = cli("report", "bakery.plant", plan, "-o", "again.json", *flags)
    assert outcome.code == 0, outcome.err
    return json.loads(Path("again.json").read_bytes())


def test_version(cli):
    assert cli("--version").out == f"hfsdsl {hfsdsl.__version__}\n"


def test_no_command_is_bad_usage_and_lists_the_commands(cli):
    outcome = cli()
    assert outcome.code == 2
    assert "solve" in outcome.out + outcome.err


def test_check_sums_up(cli):
    outcome = cli("check", DAY)
    assert outcome.code == 0
    assert all(stage in outcome.out for stage in ("mixing", "storage", "packing"))


def test_check_starts_each_error_with_its_place(cli):
    Path("bad.plant").write_text("products A\nstage s { equipment R { time 1 } }\ndemand { B 1 t }")
    outcome = cli("check", "bad.plant")
    assert (outcome.code, outcome.out) == (2, "")
    assert outcome.err.startswith("bad.plant:2:")
    assert "\nbad.plant:3:10:" in outcome.err


def test_check_finds_an_order_without_a_route_and_still_draws_the_layout(cli):
    Path("bad.plant").write_text(
        "products A, Gel\nstage s { equipment R { time 1 h for A } }\ndemand { Gel 1 batch }"
    )
    outcome = cli("check", "bad.plant", "-o", "layout.svg")
    assert outcome.code == 2
    assert "Gel" in outcome.err
    assert "<svg" in Path("layout.svg").read_text()


def test_check_says_when_merging_would_save_batches(cli):
    Path("orders.csv").write_text("product,kg,date\nRye,40,2026-03-02\nRye,50,2026-03-02\n")
    command = ("check", "bakery.plant", "--demand", "orders.csv")
    assert "`share batches`" in cli(*command).err
    assert "`share batches`" not in cli(*command, "--merge-orders").err


def test_a_missing_plant_is_bad_input(cli):
    outcome = cli("check", "nowhere.plant")
    assert outcome.code == 2
    assert "nowhere.plant" in outcome.err


def test_the_stored_plan_of_format_1_still_verifies(cli):
    outcome = cli("verify", "bakery.plant", "bakery.json")
    assert (outcome.code, outcome.err) == (0, "")


def test_verify_names_each_broken_rule(cli):
    slower = hfsdsl.load("bakery.plant", set={"bake": "2 h"})
    violations = hfsdsl.verify(slower, "bakery.json")
    outcome = cli("verify", "bakery.plant", "bakery.json", "--set", "bake=2h")
    assert (outcome.code, len(violations)) == (1, 3)
    assert all(f"{v.rule}: {v.message}" in outcome.out for v in violations)


def test_verify_takes_the_past_as_given(cli):
    command = ("verify", "bakery.plant", "bakery.json", "--set", "bake=2h")
    assert cli(*command, "--now", "2026-03-02 15:00").code == 0


def test_verify_of_a_file_that_is_no_schedule_is_bad_input(cli):
    assert cli("verify", "bakery.plant", "bakery.plant").code == 2


def test_files_in_the_wrong_order_are_not_read_as_a_plant_full_of_errors(cli):
    outcome = cli("verify", "bakery.json", "bakery.plant")
    assert (outcome.code, outcome.err.count("error")) == (2, 1)
    assert "the .plant file first" in outcome.err


def test_report_gives_back_what_solve_wrote(cli):
    solved = cli("solve", "bakery.plant", "-o", "plan.json", "--json").document
    assert solved["status"] == "optimal"
    assert reported(cli, "plan.json") == solved


def test_report_without_an_output_prints_the_plan(cli):
    assert "Oven" in cli("report", "bakery.plant", "bakery.json").out


def test_report_drops_the_proof_for_an_edited_plan(cli):
    cli("solve", "bakery.plant", "-o", "bakery.json")
    edit_plan(delay_everything)
    again = reported(cli, "edited.json")
    assert (again["status"], again["objective"], again["bound"]) == ("feasible", [215], [None])


def test_report_drops_the_proof_when_the_plant_allows_better(cli):
    cli("solve", "bakery.plant", "-o", "plan.json")
    plant = Path("bakery.plant")
    plant.write_bytes(plant.read_bytes().replace(b"equipment Oven", b"equipment Oven, Oven2"))
    again = reported(cli, "plan.json")
    assert (again["status"], again["objective"], again["bound"]) == ("feasible", [210], [None])


@pytest.mark.parametrize(
    "claims",
    [
        {"bound": [500]},
        {"bound": [100]},
        {"bound": "low"},
        {"objective": None},
        {"status": "infeasible"},
        {"rounds": [{}]},
        {"solver": 7},
    ],
    ids=str,
)
def test_report_drops_claims_that_make_no_sense(cli, claims):
    cli("solve", "bakery.plant", "-o", "bakery.json")
    edit_plan(lambda document: document.update(claims))
    again = reported(cli, "edited.json")
    assert (again["status"], again["bound"]) == ("feasible", [None])


def test_report_knows_when_a_replan_was_made(cli):
    replan = ("--keep", "bakery.json", "--now", "2026-03-02 08:40", "--set", "bake=2h")
    cli("solve", "bakery.plant", *replan, "-o", "replan.json")
    assert reported(cli, "replan.json", "--set", "bake=2h")["makespan"] == 330
    unaware = cli("verify", "bakery.plant", "replan.json", "--set", "bake=2h")
    assert unaware.code == 1
    assert "--now" in unaware.err


def test_report_writes_nothing_for_a_broken_plan(cli):
    edit_plan(lambda document: document["batches"].pop())
    assert cli("report", "bakery.plant", "edited.json", "-o", "plan.html").code == 1
    assert not Path("plan.html").exists()


def test_report_does_not_overwrite_its_plan(cli):
    assert cli("report", "bakery.plant", "bakery.json", "-o", "bakery.json").code == 2


@pytest.mark.parametrize(("model", "optimum"), [(1, 3), (2, 210)])
@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
def test_export_is_read_by_a_solver_to_the_optimum(cli, model, optimum, name):
    from pyscipopt import Model

    assert cli("export", "bakery.plant", "--model", model, "-o", name).code == 0
    exported = Model()
    exported.hideOutput()
    exported.readProblem(name)
    exported.optimize()
    assert exported.getObjVal() == pytest.approx(optimum)


def test_export_refuses_another_suffix(cli):
    outcome = cli("export", "bakery.plant", "-o", "model.txt")
    assert outcome.code == 2
    assert ".mps" in outcome.err


def test_solvers_lists_versions_and_limits(cli):
    import gurobipy

    outcome = cli("solvers")
    assert outcome.code == 0
    assert all(name in outcome.out for name in ("scip", "gurobi", "highs", "cpsat"))
    assert gurobipy.__version__ in outcome.out
    assert "2,000" in outcome.out


def test_init_copies_the_cosmetics_line_and_says_where_to_begin(cli):
    outcome = cli("init", "new/mine")
    assert outcome.code == 0
    assert "reconstruction" in outcome.out
    assert outcome.out.endswith(f"hfsdsl solve {Path('new/mine/day1.plant')}\n")


@pytest.mark.parametrize("example", sorted(path.stem for path in (ROOT / "plants").iterdir()))
def test_init_makes_a_plant_that_checks(cli, example):
    first = cli("init", "mine", "--example", example).out.split()[-1]
    assert cli("check", first).code == 0


def test_init_copies_nothing_if_one_file_is_in_the_way(cli):
    mine = Path("mine/line.plant")
    mine.parent.mkdir()
    mine.write_text("my work")
    outcome = cli("init", "mine")
    assert outcome.code == 2
    assert "line.plant" in outcome.err
    assert (list(mine.parent.iterdir()), mine.read_text()) == ([mine], "my work")


@pytest.mark.parametrize("target", ["bakery.plant", "bakery.plant/below"])
def test_init_needs_a_folder(cli, target):
    assert cli("init", target).code == 2
