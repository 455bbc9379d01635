"""Runs the examples of the README and the docs, and follows their links.

A page's blocks run in order, in a folder that holds a copy of plants/. A second word on a fence
saves the block under that name. `plant` blocks are loaded and `python` blocks are run. In `console`
blocks each `$ hfsdsl` line is run, and must exit with 0 unless it ends in `# exit N`.
"""

import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

import hfsdsl
from hfsdsl.api import arguments
from tests.support.program import ROOT

MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]
SECONDS_FOR_A_PLAN = 1.5

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    return [link for child in inline if (link := child.attrs.get("href") or child.attrs.get("src"))]


def anchors(page):
    found = tokens(page)
    titles = (found[i + 1].content for i, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


@pytest.fixture
def workbench(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "plants", tmp_path / "plants")
    monkeypatch.chdir(tmp_path)
    checked = arguments._time_limit
    monkeypatch.setattr(arguments, "_time_limit", lambda s: min(checked(s), SECONDS_FOR_A_PLAN))


def run_console(text, cli, monkeypatch):
    for line in text.replace("\\\n", " ").splitlines():
        words = shlex.split(line, comments=True) if line.startswith("$ ") else []
        match words[1:]:
            case ["cd", folder]:
                monkeypatch.chdir(folder)
            case ["hfsdsl" | "scripts/run", *args] | ["python", "-m", "hfsdsl", *args]:
                expected = re.search(r"# exit (\d+)$", line)
                outcome = cli(*args)
                assert outcome.code == (int(expected[1]) if expected else 0), (line, outcome.err)


@each_page
@pytest.mark.usefixtures("workbench")
def test_examples_work(page, cli, monkeypatch):
    namespace = {"__name__": "__main__"}
    for block in (token for token in tokens(page) if token.type == "fence"):
        assert block.info, f"the block at line {block.map[0] + 1} names no language"
        language, *names = block.info.split()
        for name in names:
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(block.content, encoding="utf-8")
        # Padded, so that an error gives its line in the page.
        padded = "\n" * (block.map[0] + 1) + block.content
        if language == "plant":
            hfsdsl.load(names[0]) if names else hfsdsl.loads(padded)
        elif language == "python":
            exec(compile(padded, page, "exec"), namespace)
        elif language == "console":
            run_console(block.content, cli, monkeypatch)


@each_page
def test_links_lead_somewhere(page):
    for link in map(urlsplit, links(page)):
        if not link.scheme:
            target = page.parent / unquote(link.path) if link.path else page
            assert target.exists(), link.geturl()
            assert not link.fragment or unquote(link.fragment) in anchors(target), link.geturl()


def test_the_readme_lists_every_page():
    assert {page.relative_to(ROOT).as_posix() for page in MANUAL} <= set(links(ROOT / "README.md"))
