"""Runs the examples of the README and the manual, and compares what they print with the page.

A page's blocks run in order, in a folder that holds a copy of plants/. A second word on a fence
saves the block under that name. `plant` blocks are loaded, `python` blocks are run, and `pycon`
blocks are doctests. In `console` blocks each `$ hfsdsl` line is run, and must exit with 0 unless it
ends in `# exit N`. The lines below it, if any, are all of its output: `...` stands for any text,
and spaces and line ends count alike.

No example stops by the clock, so a busy machine prints the same. One that shows no output, or uses
a large plant from plants/, stops at its first plan. All others run to their proof.
"""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import hfsdsl
from hfsdsl.api import arguments
from tests.project.docs.manual import PAGES, each_of, tokens
from tests.support.program import HANG_SECONDS, ROOT

LOOSELY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


class Reader:
    """Someone who types in the examples of one page."""

    def __init__(self, cli, monkeypatch):
        self.cli, self.monkeypatch = cli, monkeypatch
        self.namespace = {"__name__": "__main__"}
        self.wants_proof = True
        time_limit, gap = arguments._time_limit, arguments._gap
        monkeypatch.setattr(arguments, "_time_limit", lambda s: time_limit(s) and HANG_SECONDS)
        monkeypatch.setattr(arguments, "_gap", lambda g: gap(g if self.wants_proof else 1))

    def read(self, page):
        for block in (token for token in tokens(page) if token.type == "fence"):
            line = block.map[0] + 1
            assert block.info, f"the block at line {line} names no language"
            language, *names = block.info.split()
            for name in names:
                Path(name).parent.mkdir(parents=True, exist_ok=True)
                Path(name).write_text(block.content, encoding="utf-8")
            # Padded, so that an error gives its line in the page.
            padded = "\n" * line + block.content
            self.wants_proof = "plants/" not in block.content
            if language == "plant":
                hfsdsl.load(names[0]) if names else hfsdsl.loads(padded)
            elif language == "python":
                exec(compile(padded, page, "exec"), self.namespace)
            elif language == "pycon":
                self.converse(padded, page)
            elif language == "console":
                for example in re.split(r"^\$ ", block.content, flags=re.MULTILINE)[1:]:
                    self.type(*example.replace("\\\n", " ").split("\n", 1))

    def converse(self, text, page):
        test = doctest.DocTestParser().get_doctest(text, self.namespace, page.name, str(page), 0)
        report = []
        runner = doctest.DocTestRunner(verbose=False, optionflags=LOOSELY)
        assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
        self.namespace.update(test.globs)

    def type(self, command, shown):
        self.wants_proof = bool(shown.strip()) and "plants/" not in command
        match shlex.split(command, comments=True):
            case ["cd", folder]:
                self.monkeypatch.chdir(folder)
            case ["hfsdsl" | "scripts/run", *args] | ["python", "-m", "hfsdsl", *args]:
                expected = re.search(r"# exit (\d+)$", command)
                outcome = self.cli(*args)
                assert outcome.code == (int(expected[1]) if expected else 0), (command, outcome.err)
                printed = (outcome.err + outcome.out, outcome.out + outcome.err)
                assert not shown.strip() or any(matches(shown, text) for text in printed), (
                    f"$ {command}\n{shown}\nbut it prints:\n{printed[0]}"
                )
            case _:
                pytest.fail(f"this command cannot be run, so put it in an `sh` block: {command}")


def matches(shown, printed):
    """Spaces around `...` go first, so that it may also stand for nothing."""
    wanted = re.sub(r"\s*\.\.\.\s*", "...", shown)
    return doctest.OutputChecker().check_output(wanted, printed, LOOSELY)


@pytest.fixture
def reader(tmp_path, cli, monkeypatch):
    shutil.copytree(ROOT / "plants", tmp_path / "plants")
    monkeypatch.chdir(tmp_path)
    return Reader(cli, monkeypatch)


@each_of(PAGES)
def test_examples_print_what_the_page_shows(page, reader):
    reader.read(page)


@pytest.mark.parametrize(
    "example",
    [
        "```console\n$ hfsdsl --version\nhfsdsl 0.0\n```",
        "```console\n$ hfsdsl check plants/paint.plant\n...\nStage baking\n...\n```",
        "```pycon\n>>> 1 + 1\n3\n```",
    ],
)
def test_a_page_that_shows_other_output_fails(example, reader, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(example)
    with pytest.raises(AssertionError, match=r"but it prints|Got:"):
        reader.read(page)
