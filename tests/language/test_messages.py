"""Each file in bad/ and odd/ stands beside what `check` says of it.

After a deliberate change of wording, run with HFSDSL_REWRITE_MESSAGES=1 and review the diff.
"""

import os
from pathlib import Path

import pytest

from hfsdsl.language import read_plant
from hfsdsl.language.diagnostics.rendering import render
from hfsdsl.plant.source import Diagnostic, Span
from tests.language.helpers import codes, errors, plant_with

HERE = Path(__file__).parent


def each_in(folder, pattern):
    paths = sorted((HERE / folder).rglob(pattern))
    return pytest.mark.parametrize("path", paths, ids=lambda path: path.stem)


def compare(path, diagnostics):
    assert diagnostics
    expected = path.with_suffix(".err")
    if os.environ.get("HFSDSL_REWRITE_MESSAGES"):
        expected.write_text(render(diagnostics), encoding="utf-8")
    assert render(diagnostics) == expected.read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def _in_its_folder(request, monkeypatch):
    if "path" in request.fixturenames:
        monkeypatch.chdir(request.getfixturevalue("path").parent)


@each_in("bad", "*.plant")
def test_bad_plant(path):
    compare(path, errors(read_plant, path.name))


@each_in("bad", "*.csv")
def test_bad_order_table(path):
    compare(path, errors(plant_with, "start 2026-03-02", demand=path.name))


@each_in("odd", "*.plant")
def test_warning(path):
    compare(path, read_plant(path.name).warnings)


def test_a_flood_of_errors_is_cut_short():
    found = errors(plant_with, *["nonsense"] * 500)
    assert codes(found) == ["unknown-statement"] * 100 + ["too-many-errors"]


def excerpt(line, word):
    span = Span("f", 1, line.index(word) + 1, len(word), line)
    return render([Diagnostic("code", "message", span)]).splitlines()[1:]


def test_the_caret_allows_for_tabs_and_wide_letters():
    assert excerpt("\t洗发水 5 l", "l") == ["  1 |     洗发水 5 l", "    |              ^"]


def test_a_long_line_is_cut_around_the_caret():
    line, caret = excerpt("a" * 500 + "X" + "b" * 500, "X")
    assert len(line) < 120
    assert line[caret.index("^")] == "X"


def test_control_characters_are_spelt_out():
    assert excerpt("\x1b[2J x", "x") == [r"  1 | \x1b[2J x", "    |         ^"]
