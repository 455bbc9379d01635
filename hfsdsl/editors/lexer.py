"""Highlights .plant files wherever Pygments is used: Sphinx, MkDocs, Rich and `pygmentize`."""

from typing import Any

from pygments.lexer import RegexLexer
from pygments.token import Text, Whitespace, string_to_tokentype


class PlantLexer(RegexLexer):
    """The Pygments lexer for the plant language."""

    name = "Plant"
    aliases = ("plant", "hfsdsl")
    filenames = ("*.plant",)

    @classmethod
    def get_tokendefs(cls) -> dict[str, list[Any]]:
        # Pygments imports every plugin to look for one, so the grammar is read only on first use.
        from hfsdsl.editors.highlighting import word_classes

        words = [(each.regex, string_to_tokentype(each.pygments_token)) for each in word_classes()]
        return {"root": [(r"\s+", Whitespace), *words, (".", Text)]}
