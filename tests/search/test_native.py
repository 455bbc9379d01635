"""Records in memory, and finding, building and doing without the compiled library."""

import os
import shutil
import sys
from dataclasses import dataclass

import pytest

from hfsdsl.search.native import library
from hfsdsl.search.native.memory import copy_to_memory
from tests.support.program import DAY, ROOT, process


@dataclass
class Leaf:
    weight: float
    is_green: bool


@dataclass
class Tree:
    numbers: list[int]
    leaves: list[Leaf]
    favourite: Leaf


def test_a_view_reads_and_writes_a_copy_and_keeps_what_is_shared():
    leaf = Leaf(0.5, True)
    tree = copy_to_memory(Tree([3, -4], [Leaf(1.5, False), leaf], leaf))
    tree.favourite.weight, tree.numbers[:] = 2.5, [5, -6]
    assert [(each.weight, each.is_green) for each in tree.leaves] == [(1.5, False), (2.5, True)]
    assert (list(tree.numbers), leaf.weight) == ([5, -6], 0.5)


def test_a_view_never_writes_outside_a_list():
    numbers = copy_to_memory(Tree([1], [], Leaf(0.0, False))).numbers
    with pytest.raises(IndexError):
        numbers[1] = 2
    with pytest.raises(ValueError, match="different structures"):
        numbers[:] = [1, 2]


@pytest.mark.parametrize("content", [None, b"not a library"], ids=["missing", "damaged"])
def test_without_the_library_the_search_runs_in_plain_python_and_warns_once(
    cli, content, monkeypatch, tmp_path
):
    if content:
        (tmp_path / "libsearch.so").write_bytes(content)
    monkeypatch.setattr(library, "INSTALLED", tmp_path / "libsearch.so")
    monkeypatch.setattr(library, "ROOT", tmp_path)
    monkeypatch.setattr(library, "_load", library._load.__wrapped__)
    outcome = cli("solve", DAY, "--time-limit", "2", "--threads", "3")
    assert outcome.code == 0
    assert outcome.err.count("warning") == 1
    assert "the search runs in plain Python" in outcome.err


def test_a_checkout_has_another_library_once_a_kernel_or_what_it_uses_changes(tmp_path):
    shutil.copytree(ROOT / "hfsdsl", tmp_path / "hfsdsl")
    shutil.copy(ROOT / "hatch_build.py", tmp_path)
    code = "from hfsdsl.search.native.library import *; print(library_file(checked=False).name)"

    def name_after(old, new):
        for file in tmp_path.rglob("*.py"):
            if old in (text := file.read_text(encoding="utf-8")):
                file.write_text(text.replace(old, new), encoding="utf-8")
        # Without site-packages, as when a wheel is built.
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        outcome = process(sys.executable, "-S", "-c", code, cwd=tmp_path, env=environment)
        assert outcome.code == 0, outcome.err
        return outcome.out.strip()

    unchanged = name_after("Simulated annealing on", "Annealing on")
    assert unchanged == library.library_file(checked=False).name
    kernel = name_after("shop.effort += 1", "shop.effort += 2")
    constant = name_after("UNIT_CHANGE_SECONDS = ", "UNIT_CHANGE_SECONDS = 1 + ")
    assert len({unchanged, kernel, constant}) == 3
