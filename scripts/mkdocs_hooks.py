"""Lets MkDocs build the pages as they stand, written to be read in a checkout too."""

import re
from pathlib import Path

from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File
from pygments.formatters import HtmlFormatter
from pygments.lexers import find_lexer_class_by_name
from pygments.util import ClassNotFound

ROOT = Path(__file__).parents[1]
LINKED_FOLDERS = ("grammars", "plants")  # outside docs/, and copied into the site
# The theme keeps each cell of a table on one line, and has no style for a block's title.
STYLE = """
.wy-table-responsive table td, .wy-table-responsive table th { white-space: normal }
.highlight .filename { display: block; padding: 4px 12px; background: #e1e4e5; font-size: 80% }
"""


def on_config(config):
    """Makes the menu from the index: a section for each heading, an entry for each table row."""
    try:
        find_lexer_class_by_name("plant")
    except ClassNotFound:
        raise PluginError("install hfsdsl first: it brings the colours of plant files") from None
    config.nav = [{"Home": "index.md"}]
    for section in (ROOT / "docs/index.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        rows = re.findall(r"^\| \[(.+?)\]\((.+?)\)", section, flags=re.MULTILINE)
        config.nav.append({section.split("\n")[0]: [{title: page} for title, page in rows]})


def on_files(files, config):
    """Adds the style sheet, and the linked files as `.txt`, which a browser shows."""
    colours = HtmlFormatter().get_style_defs(".highlight")
    files.append(File.generated(config, "site.css", content=colours + STYLE))
    for path in (path for folder in LINKED_FOLDERS for path in (ROOT / folder).rglob("*.*")):
        name = f"{path.relative_to(ROOT).as_posix()}.txt"
        files.append(File.generated(config, name, abs_src_path=str(path)))


def on_page_markdown(markdown, page, **_):
    """Makes a fence's file name its title, and points links out of docs/ at the copies."""
    up = "../" * page.file.src_uri.count("/")
    outside = rf"\]\({re.escape(up)}\.\./((?:{'|'.join(LINKED_FOLDERS)})/[^)]+)\)"
    markdown = re.sub(outside, rf"]({up}\1.txt)", markdown)
    markdown = re.sub(r"^(```\w+) (\S+)$", r'\1 title="\2"', markdown, flags=re.MULTILINE)
    # In a table, GitHub needs a bar in code escaped, and MkDocs would show the backslash.
    return re.sub(r"`[^`\n]*`", lambda code: code[0].replace(r"\|", "|"), markdown)
