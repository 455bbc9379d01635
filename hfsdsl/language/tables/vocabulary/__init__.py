"""The words that tables use, in five languages. To teach the reader a word, edit a TOML file here.

`words.toml` has months, units and totals. `amounts.toml` has the headings of any table that lists
amounts of products, and each other file those of one kind of table.
"""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any


@cache
def load(name: str) -> dict[str, Any]:
    """The content of one of the TOML files."""
    return tomllib.loads((files(__name__) / f"{name}.toml").read_text(encoding="utf-8"))


@cache
def words(group: str) -> frozenset[str]:
    """One of the lists in `words.toml`, spelled as `plain` gives it."""
    return frozenset(map(plain, load("words")[group]))


@cache
def any_of(group: str) -> str:
    """A regular expression for the words of a list, which tries the longest first."""
    return f"(?:{'|'.join(map(re.escape, sorted(words(group), key=lambda w: (-len(w), w))))})"


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """In small letters, without accents, and with single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())
