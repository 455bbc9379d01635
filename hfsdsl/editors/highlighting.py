"""The kinds of word that a highlighter tells apart, derived from the Lark grammar."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hfsdsl.language.expressions.constants import TERM_WORDS
from hfsdsl.language.syntax.grammar import fixed_words, lark, pattern

PUNCTUATION = frozenset("{}()[],;")


class WordClass(NamedTuple):
    """A regular expression that Python and Oniguruma both read, and what each tool calls it."""

    regex: str
    pygments_token: str
    textmate_scope: str


def word_classes() -> list[WordClass]:
    """In the order in which to try them. A name is taken whole, so no keyword is found in one."""
    signs = {word for word in fixed_words() if not word[0].isalpha()} - PUNCTUATION
    # Only here is `t` or `h` likely to be a unit of measure, and not a product.
    after_amount = r"(?:(?<=[0-9)/])|(?<=[0-9)/] ))"
    return [
        WordClass(r"#[^\n]*", "Comment.Single", "comment.line.number-sign"),
        WordClass(pattern("STRING"), "Literal.String", "string.quoted.double"),
        WordClass(pattern("DATE"), "Literal.Date", "constant.numeric.date"),
        WordClass(pattern("CLOCK"), "Literal.Date", "constant.numeric.time"),
        WordClass(pattern("NUMBER"), "Literal.Number", "constant.numeric"),
        WordClass(after_amount + _any_word(measures()), "Keyword.Type", "keyword.other.unit"),
        WordClass(_any_word(keywords()), "Keyword", "keyword.control"),
        WordClass(_any_word(TERM_WORDS), "Name.Builtin", "support.function"),
        WordClass(pattern("NAME"), "Name", "meta.name"),
        WordClass(_any_of(signs), "Operator", "keyword.operator"),
        WordClass(_any_of(PUNCTUATION), "Punctuation", "punctuation"),
    ]


def keywords() -> set[str]:
    """The grammar's fixed words, but for those that are only units of measure."""
    return _words_of(rule.origin.name for rule in lark().rules if rule.origin.name != "unit")


def measures() -> set[str]:
    """The units of measure, such as `kg`."""
    return _words_of(["unit"])


def _words_of(rules: Iterable[str]) -> set[str]:
    wanted = set(rules)
    used = {s.name for rule in lark().rules if rule.origin.name in wanted for s in rule.expansion}
    return {word for word, kind in fixed_words().items() if kind in used and word[0].isalpha()}


def _any_word(words: Iterable[str]) -> str:
    return rf"(?i:{_any_of(words)})\b"


def _any_of(texts: Iterable[str]) -> str:
    # Backwards, so that `->` is tried before `-`.
    return "|".join(map(re.escape, sorted(texts, reverse=True)))
