"""The names that programs are written against. To change one is to break somebody's program."""

import dataclasses
import inspect
from dataclasses import fields

import pytest
from typer.main import get_command

import hfsdsl
from hfsdsl.api.replanning import Replanning
from hfsdsl.cli.app import app
from hfsdsl.cli.exits import Exit
from hfsdsl.planning.options import Options
from tests.support.program import ROOT

READING = "--set --demand --column --merge-orders"
PLANNING = "--solver --time-limit --gap --threads --seed --formulation --search --days --batching"
COMMANDS = {
    "solve": f"FILE {READING} {PLANNING} --keep --now --actuals --freeze -o --output --json",
    "check": f"FILE {READING} -o --output",
    "verify": f"FILE PLAN.json {READING} --now --actuals",
    "report": f"FILE PLAN.json {READING} --now --actuals -o --output",
    "export": f"FILE {READING} --model --formulation --batching -o --output",
    "sweep": f"FILE {READING} {PLANNING} --keep --now --actuals --freeze -o --output --json "
    "--vary --engine --workers --scheduler --store",
    "solvers": "",
    "lsp": "",
    "init": "DIR --example",
}
SIGNATURES = {
    "load": "(path, *, set=None, demand=None, column=None, merge_orders=False)",
    "loads": "(text, *, set=None, demand=None, column=None, merge_orders=False)",
    "solve": "(plant, solver='scip', *, time_limit=20.0, gap=0.0, threads=None, seed=0, "
    "formulation='compact', search=True, days=None, batching='fewest', keep=None, now=None, "
    "actuals=None, freeze=None)",
    "sweep": "(path, vary, *, engine='local', workers=None, scheduler=None, store=None, set=None, "
    "demand=None, column=None, merge_orders=False, solver='scip', time_limit=20.0, gap=0.0, "
    "threads=None, "
    "seed=0, formulation='compact', search=True, days=None, batching='fewest', keep=None, "
    "now=None, actuals=None, freeze=None)",
    "verify": "(plant, plan, now=None, *, actuals=None)",
}
CLASSES = {"BackendError", "Plant", "PlantError", "Result", "Violation"}


def words(command):
    for parameter in command.params:
        is_option = parameter.opts[0].startswith("-")
        yield from parameter.opts if is_option else [parameter.metavar]


def test_the_commands_and_their_options():
    found = {name: set(words(command)) for name, command in get_command(app).commands.items()}
    assert found == {name: set(text.split()) for name, text in COMMANDS.items()}


def test_the_exit_codes():
    assert {code.name: code.value for code in Exit} == {
        "OK": 0,
        "BROKEN_RULES": 1,
        "BAD_INPUT": 2,
        "INFEASIBLE": 3,
        "NO_PLAN": 4,
        "BACKEND": 5,
        "FAULT": 70,
    }


def test_the_names_of_the_package():
    assert set(hfsdsl.__all__) == CLASSES | set(SIGNATURES)
    assert all(inspect.isclass(getattr(hfsdsl, name)) for name in CLASSES)


@pytest.mark.parametrize("name", SIGNATURES)
def test_the_signatures(name):
    parameters = inspect.signature(getattr(hfsdsl, name)).parameters.values()
    untyped = [parameter.replace(annotation=parameter.empty) for parameter in parameters]
    assert str(inspect.Signature(untyped)) == SIGNATURES[name]


def test_the_members_of_a_result():
    names = {field.name for field in dataclasses.fields(hfsdsl.Result)} | set(vars(hfsdsl.Result))
    assert {name for name in names if not name.startswith("_")} == {
        *("status", "stopped_by", "solver", "objective", "bound", "makespan", "plant", "start"),
        *("rounds", "orders", "batches", "conflict", "remedies", "notes", "to_dict", "write"),
        "steps",
        "stock",
    }


def test_the_manual_mentions_every_name():
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").rglob("*.md"))
    flags = {word for text in COMMANDS.values() for word in text.split()}
    names = {f"`{name}" for name in [*COMMANDS, *hfsdsl.__all__]}
    assert not [word for word in flags | names if word not in manual]


@pytest.mark.parametrize("name", ["solve", "sweep"])
def test_every_option_can_be_given(name):
    options = {field.name for kind in (Options, Replanning) for field in fields(kind)}
    assert options <= set(inspect.signature(getattr(hfsdsl, name)).parameters)
    assert options <= {parameter.name for parameter in get_command(app).commands[name].params}
