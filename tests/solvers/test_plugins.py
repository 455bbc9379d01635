"""Back ends from other packages. The one that works is the example in the manual."""

import os
import subprocess
import sys

import pytest
from markdown_it import MarkdownIt

from tests.support.program import PROGRAM, ROOT, process

PLANT = """
products A, B
stage mixing { equipment R { capacity 10 kg; time 20 min for A; time 50 min for B } }
stage packing { equipment P { time 40 min for A; time 10 min for B } }
demand { A 10 kg; B 10 kg }
"""
FAULTY = {
    "absent": "import a_solver_that_nobody_installed",
    "exits": "raise SystemExit(1)",
    "stranger": "class Plugin: pass",
    "crashes": "class Plugin(Working):\n def solve(self, model, limits): raise OSError('no luck')",
    "silent": "class Plugin(Working):\n def solve(self, model, limits): return None",
}
WORKING = """
from hfsdsl.solvers.interface import Backend
class Working(Backend):
    def version(self): return "1"
"""


@pytest.fixture(scope="module")
def with_plugins(tmp_path_factory):
    """Runs hfsdsl in a folder with PLANT, with the plugins installed by pip."""
    folder = tmp_path_factory.mktemp("plugins")
    for block in MarkdownIt().parse((ROOT / "docs/plugins.md").read_text(encoding="utf-8")):
        if block.type == "fence" and (names := block.info.split()[1:]):
            (folder / names[0]).parent.mkdir(exist_ok=True)
            (folder / names[0]).write_text(block.content, encoding="utf-8")
    site, package = folder / "site", folder / "hfsdsl-plain"
    with (package / "pyproject.toml").open("a") as project:
        project.writelines(f'{name} = "faulty_{name}:Plugin"\n' for name in FAULTY)
        project.write('scip = "faulty_exits:Plugin"\n')
    offline = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir", "--quiet")
    pip = (sys.executable, "-m", "pip", "install", *offline, "--target", site, package)
    subprocess.run(pip, check=True)
    for name, source in FAULTY.items():
        (site / f"faulty_{name}.py").write_text(WORKING + source)
    (folder / "two.plant").write_text(PLANT)
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (site, ROOT)))}
    return lambda *args: process(*PROGRAM, *args, cwd=folder, env=environment)


def solve(with_plugins, solver):
    return with_plugins("solve", "two.plant", "--solver", solver, "--search", "off", "--json")


def test_a_plant_is_solved_through_a_plugin(with_plugins):
    plan = solve(with_plugins, "plain").document
    assert (plan["solver"], plan["status"], plan["makespan"]) == ("plain", "optimal", 80)
    assert plan["rounds"][0]["variables"] > 0


def test_the_list_shows_working_and_broken_plugins(with_plugins):
    outcome = with_plugins("solvers")
    lines = {line.split()[0]: line for line in outcome.out.splitlines()}
    assert outcome.code == 0
    assert "installed, version" in lines["plain"]
    assert "installed, version" in lines["scip"], "a plugin cannot take a built-in name"
    assert "a_solver_that_nobody_installed" in lines["absent"]
    assert "SystemExit" in lines["exits"]
    assert "not a Backend" in lines["stranger"]


@pytest.mark.parametrize(("name", "cause"), [("absent", "failed to load"), ("stranger", "broken")])
def test_a_plugin_that_cannot_be_loaded_is_not_replaced(with_plugins, name, cause):
    outcome = solve(with_plugins, name)
    assert (outcome.code, outcome.out) == (5, "")
    assert f"'{name}'" in outcome.err and cause in outcome.err


@pytest.mark.parametrize(("name", "cause"), [("crashes", "no luck"), ("silent", "no Answer")])
def test_a_plugin_that_fails_at_work_is_named(with_plugins, name, cause):
    outcome = solve(with_plugins, name)
    assert f"'{name}'" in outcome.err and cause in outcome.err
    assert "Traceback" not in outcome.err
