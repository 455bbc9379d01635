"""The command must never leave a table that looks more complete than the run was."""

import pytest

from benchmarks import __main__ as command
from benchmarks.bench import Bench, Failure
from benchmarks.record import marks
from benchmarks.section import Case, Section
from benchmarks.sections import SECTIONS
from tests.support.program import ROOT


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a made-up section of rows 1 to 5; returns the exit code, the page and who was asked."""
    page = tmp_path / "page.md"
    page.write_text("Before\n<!-- toy -->\nstale\n<!-- /toy -->\nAfter\n")
    (tmp_path / "README.md").write_text("Gap: <!-- toy: Gap % -->old<!-- / -->.")
    monkeypatch.setattr(command, "README", tmp_path / "README.md")
    monkeypatch.setattr(Bench, "process", lambda *_, **__: None)

    def call(*args, failing=None):
        asked = []

        def case(number):
            def measure(_):
                asked.append(number)
                if number == failing:
                    raise Failure("oops")
                return {"Gap %": number / 2, "Wall s": [number, 2 * number]}

            return Case(f"row {number}", 1, measure)

        cases = [case(n) for n in range(1, 6)]
        toy = Section("toy", "Row", lambda _: cases, averaged=("Gap %", "Wall s"), page=str(page))
        monkeypatch.setattr(command, "SECTIONS", {"toy": toy})
        code = command.main([*args, f"--results={tmp_path}"])
        return code, page.read_text(encoding="utf-8"), asked

    return call


def test_only_the_table_is_rewritten(run):
    code, page, _ = run()
    assert code == 0
    assert page.startswith("Before\n<!-- toy -->\n| Row | Gap % | Wall s |\n")
    assert "| row 5 | 2.50 | 5 (10) |\n| Mean | 1.50 | 3 (10) |\n" in page
    assert page.endswith("<!-- /toy -->\nAfter\n")
    assert "stale" not in page


def test_a_subset_and_shorter_limits_are_stated(run):
    _, page, asked = run("toy:3", "--time-scale=0.1")
    assert asked == [1, 3, 5]
    assert "3 of 5 rows" in page
    assert "0.1 times" in page


def test_a_failed_row_is_stated_and_measured_on_resuming(run):
    code, page, asked = run(failing=2)
    assert (code, asked) == (1, [1, 2, 3, 4, 5])
    assert "Failed or not reached: row 2." in page

    code, page, asked = run("--resume")
    assert (code, asked) == (0, [2])
    assert "Failed" not in page


def test_rows_with_other_limits_are_not_resumed(run):
    run("--time-scale=0.1")
    assert run("--resume")[2] == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    ("flag", "failing", "headline"),
    [
        ("toy", None, "+1.5%"),
        ("toy:2", None, "+1.5% (2 of 5 rows)"),
        ("toy", 2, "old"),
        ("--time-scale=0.1", None, "old"),
    ],
)
def test_only_a_sound_run_makes_a_headline(run, tmp_path, flag, failing, headline):
    run(flag, failing=failing)
    expected = f"Gap: <!-- toy: Gap % -->{headline}<!-- / -->."
    assert (tmp_path / "README.md").read_text() == expected


def test_a_copy_of_the_page_leaves_the_page_and_the_headlines_alone(run, tmp_path):
    copy = tmp_path / "copy.md"
    copy.write_text("<!-- toy -->\n<!-- /toy -->\n")
    _, page, _ = run(f"--page={copy}")
    assert "| row 5 |" in copy.read_text()
    assert "stale" in page
    assert "old" in (tmp_path / "README.md").read_text()


def test_every_section_has_a_place_on_its_page():
    for section in SECTIONS.values():
        page = (ROOT / section.page).read_text(encoding="utf-8")
        assert [page.count(mark) for mark in marks(section)] == [1, 1]
