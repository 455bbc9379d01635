"""The pages of the manual, as Markdown tokens."""

from functools import cache

import pytest
from markdown_it import MarkdownIt

from tests.support.program import ROOT

MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *MANUAL]


def each_of(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))
