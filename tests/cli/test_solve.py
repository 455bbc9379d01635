import json
from pathlib import Path

import pytest

from hfsdsl.cli import output_time
from hfsdsl.planning import planner
from hfsdsl.planning.options import Options
from hfsdsl.plant.schedule import Schedule, Status, StoppedBy
from tests.support.program import ROOT


@pytest.fixture
def asked(monkeypatch):
    """Stands in a planner that finds nothing, and lists the options that it was given."""
    calls = []

    def plan(plant, options, **_):
        calls.append(options)
        return Schedule((), options.solver, Status.UNKNOWN, StoppedBy.TIME_LIMIT)

    monkeypatch.setattr(planner, "plan", plan)
    return calls


def test_prints_the_plan_and_no_progress(cli):
    outcome = cli("solve", "bakery.plant")
    assert (outcome.code, outcome.err) == (0, "")
    assert all(word in outcome.out for word in ("SO-1", "Oven", "bakers.", "12:00"))
    assert "\x1b" not in outcome.out


def test_json_is_alone_on_standard_output_and_equals_the_file(cli, solver):
    outcome = cli("solve", "bakery.plant", "--solver", solver, "--json", "-o", "plan.json")
    assert outcome.document == json.loads(Path("plan.json").read_bytes())
    assert outcome.document["solver"] == solver
    assert outcome.document["objective"] == outcome.document["bound"] == [210]


def test_writes_every_format(cli):
    names = ["a.json", "a.html", "a.svg", "a.csv", "a.xlsx", "B.JSON"]
    assert cli("solve", "bakery.plant", *(f"--output={name}" for name in names)).code == 0
    assert all(Path(name).stat().st_size > 100 for name in names)


def test_set_overrides_a_let(cli):
    outcome = cli("solve", "bakery.plant", "--set", "bake = 2 h", "--json")
    assert outcome.document["makespan"] == 390


def test_demand_table_with_merged_orders(cli):
    Path("orders.csv").write_text("product,kg,date\nRye,40,2026-03-02\nRye,50,2026-03-02\n")
    command = ("solve", "bakery.plant", "--demand", "orders.csv", "--json")
    assert len(cli(*command).document["batches"]) == 2
    assert len(cli(*command, "--merge-orders").document["batches"]) == 1


def test_options_reach_the_planner(cli, asked):
    flags = "--solver highs --gap 0.25 --threads 3 --seed 7 --formulation paper --search off"
    cli("solve", "bakery.plant", *flags.split(), "--days", "together", "--batching", "best")
    limit = asked[0].time_limit
    assert asked == [Options("highs", limit, 0.25, 3, 7, "paper", False, "together", "best")]


@pytest.mark.parametrize("limit", ["1800", "1800s", "30 min", "0.5h"])
def test_the_time_limit_and_the_gap_may_have_units(cli, asked, limit):
    cli("solve", "bakery.plant", "--time-limit", limit, "--gap", "25%")
    assert (asked[0].time_limit, asked[0].gap) == (pytest.approx(1800, rel=0.1), 0.25)


def test_reading_and_writing_come_off_the_time_limit(cli, asked):
    month = ROOT / "plants/cosmetics/month.plant"
    cli("solve", month, "--time-limit", "100")
    assert asked[0].time_limit < 100


def test_infeasible_prints_a_document_with_the_conflict(cli):
    outcome = cli("solve", "impossible.plant", "--json")
    assert outcome.code == 3
    assert (outcome.document["status"], outcome.document["batches"]) == ("infeasible", [])
    assert [statement["line"] for statement in outcome.document["conflict"]] == [3]


def test_no_plan_in_time_prints_a_document_and_replaces_no_file(cli, asked):
    before = Path("bakery.json").read_bytes()
    outcome = cli("solve", "bakery.plant", "--json", "-o", "bakery.json", "-o", "new.csv")
    assert outcome.code == 4
    assert (outcome.document["status"], outcome.document["batches"]) == ("unknown", [])
    assert Path("bakery.json").read_bytes() == before
    assert not Path("new.csv").exists()
    assert "bakery.json is left as it was" in outcome.err


def test_a_model_too_large_for_the_licence_is_exit_5(cli):
    flags = ("--solver", "gurobi", "--formulation", "paper", "--json")
    outcome = cli("solve", ROOT / "plants/cosmetics/day1.plant", *flags)
    assert (outcome.code, outcome.out) == (5, "")
    assert "--solver scip" in outcome.err


def test_a_replan_may_replace_the_plan_that_it_keeps(cli):
    old = json.loads(Path("bakery.json").read_bytes())
    replan = ("--keep", "bakery.json", "--now", "2026-03-02 08:40", "--set", "bake=2h")
    assert cli("solve", "bakery.plant", *replan, "-o", "bakery.json").code == 0
    new = json.loads(Path("bakery.json").read_bytes())
    assert new["batches"][0] == old["batches"][0]
    assert new["makespan"] == 330


@pytest.mark.parametrize(
    ("flags", "says"),
    [
        ("--time-limit 0", "time limit"),
        ("--time-limit nan", "time limit"),
        ("--time-limit inf", "time limit"),
        ("--time-limit soon", "--time-limit"),
        ("--time-limit 5ms", "20s or 2min"),
        ("--gap 0,5", "0.05 or 5%"),
        ("--gap 5", "0.05 for 5%"),
        ("--threads 0", "threads"),
        ("--seed -1", "seed"),
        ("--solver gurobbi", "gurobi"),
        ("--search maybe", "--search"),
        ("--set bake", "NAME=VALUE"),
        ("--set bake=1h --set bake=2h", "twice"),
        ("--set bkae=1h", "bake"),
        ("--keep bakery.json", "--now"),
        ("--now 90min", "--keep"),
        ("--keep bakery.json --now 11:00", "date"),
        ("--keep missing.json --now 90min", "missing.json"),
        ("--demand missing.csv", "missing.csv"),
        ("-o plan.pdf", ".xlsx"),
        ("-o missing/plan.json", "missing"),
        ("-o bakery.plant/plan.json", "bakery.plant"),
        ("--colour", "--colour"),
    ],
)
def test_bad_usage_is_reported_before_planning(cli, asked, flags, says):
    outcome = cli("solve", "bakery.plant", *flags.split())
    assert (outcome.code, outcome.out, asked) == (2, "", [])
    assert says in outcome.err


@pytest.mark.parametrize("output", ["orders.csv", "../link.csv"])
@pytest.mark.parametrize("inputs", ["bakery.plant --demand orders.csv", "outer.plant"])
def test_an_input_is_never_overwritten(cli, asked, folder, monkeypatch, inputs, output):
    work = folder / "work"
    work.mkdir()
    monkeypatch.chdir(work)
    orders = "product,kg,date\nRye,40,2026-03-03\n"
    Path("orders.csv").write_text(orders)
    (folder / "link.csv").symlink_to(work / "orders.csv")
    Path("bakery.plant").write_bytes((folder / "bakery.plant").read_bytes())
    Path("inner.plant").write_text('include "bakery.plant"\ndemand from "orders.csv"\n')
    Path("outer.plant").write_text('include "inner.plant"\n')

    outcome = cli("solve", *inputs.split(), "-o", output)

    assert (outcome.code, asked) == (2, [])
    assert "reads that file" in outcome.err
    assert Path("orders.csv").read_text() == orders


@pytest.mark.parametrize("option", ["--demand", "--actuals"])
def test_nor_is_a_workbook_of_which_one_sheet_is_read(cli, folder, option):
    (book := folder / "book.xlsx").write_bytes(b"the user's own")

    outcome = cli("solve", str(folder / "bakery.plant"), option, f"{book}#March", "-o", str(book))

    assert (outcome.code, book.read_bytes()) == (2, b"the user's own")
    assert "reads that file" in outcome.err


@pytest.mark.parametrize("fault", [ZeroDivisionError("oops"), EOFError("oops")])
def test_a_fault_of_ours_is_exit_70_without_a_traceback(cli, monkeypatch, fault):
    def plan(*_, **__):
        raise fault

    monkeypatch.setattr(planner, "plan", plan)
    outcome = cli("solve", "bakery.plant")
    assert (outcome.code, outcome.out) == (70, "")
    assert "oops" in outcome.err
    assert "Traceback" not in outcome.err

    monkeypatch.setenv("HFSDSL_DEBUG", "1")
    assert "Traceback" in cli("solve", "bakery.plant").err


@pytest.mark.parametrize(("reserve", "limits"), [(100, [900]), (750, [250, 1000])])
def test_time_held_back_for_writing_goes_to_a_run_without_a_plan(
    cli, asked, monkeypatch, reserve, limits
):
    monkeypatch.setattr(output_time, "reserve", lambda *_: reserve)
    cli("solve", ROOT / "plants/flow_shop.plant", "--time-limit", 1000)
    assert [options.time_limit for options in asked] == pytest.approx(limits, abs=50)
