import os
import time
from dataclasses import dataclass

import pytest

import hfsdsl
from hfsdsl.planning.needs import problem_of
from hfsdsl.search import improve
from hfsdsl.search.native import cache, library
from hfsdsl.search.native.memory import copy_to_memory
from tests.support.program import ROOT
from tests.support.searching import first, searched


@dataclass
class Leaf:
    weight: float
    is_green: bool


@dataclass
class Tree:
    numbers: list[int]
    leaves: list[Leaf]
    favourite: Leaf


@pytest.fixture
def cold(monkeypatch, tmp_path):
    """An empty cache. Gives the files that a compiler was started for, and starts none."""
    started = []
    monkeypatch.setattr(cache, "cache_file", lambda: tmp_path / "search.bin")
    monkeypatch.setattr(library, "_start_compiler", started.append)
    monkeypatch.setattr(library, "is_ready", library._Library().is_ready)
    return started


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


def test_a_cold_cache_starts_one_compiler_and_searches_in_plain_python(cold):
    problem = problem_of(hfsdsl.load(ROOT / "plants" / "cosmetics" / "day3.plant"))
    goal = problem.score(first(problem))[0] * 19 / 20
    assert searched(problem, [goal]).score[0] <= goal
    assert cold == [cache.cache_file()]


def test_the_search_switches_to_machine_code_when_that_is_ready(compiled, monkeypatch):
    answers, modes = iter([False] * 50), []
    real = improve.Keeper

    def keeper(*arguments, compiled):
        modes.append(compiled)
        return real(*arguments, compiled=compiled)

    monkeypatch.setattr(library, "is_ready", lambda: next(answers, True))
    monkeypatch.setattr(improve, "Keeper", keeper)
    searched(problem_of(hfsdsl.load(ROOT / "plants" / "cosmetics" / "day3.plant")), [940])
    assert modes == [False, True]


def test_a_damaged_file_is_compiled_again_and_never_loaded(cold):
    cache.save(b"code", cache.cache_file())
    cache.cache_file().write_bytes(cache.cache_file().read_bytes()[:-1])
    assert not library.is_ready()
    assert len(cold) == 1


def test_a_living_compiler_is_left_to_it_and_a_dead_one_is_replaced(cold):
    claim = cache.claim_of(cache.cache_file())
    claim.touch()
    assert (library.is_ready(), len(cold)) == (False, 0)
    os.utime(claim, (0, time.time() - 2 * cache.CLAIM_SECONDS))
    assert (library.is_ready(), len(cold)) == (False, 1)


def test_a_cache_folder_that_cannot_be_made_is_replaced_by_a_private_one(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path / "file" / "x")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    folder = cache.cache_folder()
    assert folder.parent == tmp_path
    assert folder.stat().st_mode & 0o777 == 0o700
