"""Holds the links of the pages, and the files and names that they mention, to the tree."""

import re
from functools import cache
from urllib.parse import unquote, urlsplit

from tests.project.docs.manual import PAGES, each_of, tokens
from tests.support.program import ROOT

FOR_DEVELOPERS = [ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs/internals").glob("*.md"))]
FOLDERS = (".ci", "benchmarks", "docs", "grammars", "hfsdsl", "plants", "scripts", "tests")
PATH = re.compile(r"[\w./-]*(/|\w\.(py|lark|toml|yml|md))|[a-z_.]{3,}(/[\w.]{3,})+")
NAME = re.compile(r"[A-Za-z_]\w*(\.[A-Za-z_]\w*)*")


def links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    return [link for child in inline if (link := child.attrs.get("href") or child.attrs.get("src"))]


def anchors(page):
    found = tokens(page)
    titles = (found[i + 1].content for i, token in enumerate(found) if token.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def passages(page):
    """The code spans of each paragraph and of each row of a table, and whether it is a row."""
    spans = []
    for token in tokens(page):
        spans += (child.content for child in token.children or () if child.type == "code_inline")
        if token.type in ("tr_close", "paragraph_close", "heading_close"):
            yield spans, token.type == "tr_close"
            spans = []


@cache
def tree():
    inside = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*"))
    return [path for path in (*ROOT.iterdir(), *inside) if "__pycache__" not in path.parts]


def paths_ending_in(mention):
    end = "/" + mention.strip("/").removesuffix(".py")
    return [path for path in tree() if path.as_posix().removesuffix(".py").endswith(end)]


@cache
def words_in(path):
    """Those of a source file or of all that a folder holds, with the names of the files."""
    if path.is_dir():
        return {path.name}.union(*map(words_in, path.iterdir()))
    is_source = path.suffix in (".py", ".lark", ".toml")
    return {path.stem, *re.findall(r"\w+", path.read_text("utf-8") if is_source else "")}


@each_of(PAGES)
def test_links_lead_somewhere(page):
    for link in map(urlsplit, links(page)):
        if not link.scheme:
            target = page.parent / unquote(link.path) if link.path else page
            assert target.exists(), link.geturl()
            assert not link.fragment or unquote(link.fragment) in anchors(target), link.geturl()


@each_of(FOR_DEVELOPERS)
def test_the_files_and_names_on_a_page_exist(page):
    """Where a row of a table begins with a file, the row's names must be in the files it gives."""
    anywhere = [ROOT / name for name in ("hfsdsl", "grammars", "tests", "pyproject.toml")]
    missing = []
    for spans, is_row in passages(page):
        mentions = [span for span in spans if PATH.fullmatch(span) and not span.startswith("build")]
        missing += (mention for mention in mentions if not paths_ending_in(mention))
        is_tied = is_row and mentions and mentions[0] == spans[0] and spans[0].endswith(".py")
        places = [p for one in mentions for p in paths_ending_in(one)] if is_tied else anywhere
        for name in filter(NAME.fullmatch, set(spans) - set(mentions)):
            if not all(any(word in words_in(p) for p in places) for word in name.split(".")):
                missing.append(name)
    assert not missing
