"""The keywords and names that fit at the cursor."""

from collections.abc import Iterator

from lsprotocol.types import CompletionItem, CompletionItemKind, Range, TextEdit

from hfsdsl.editors.lsp.analysis import Analysis
from hfsdsl.editors.lsp.cursor import Cursor
from hfsdsl.editors.lsp.symbols import stock_symbols, symbols
from hfsdsl.language.expressions.constants import TERM_WORDS
from hfsdsl.language.expressions.hours import ALWAYS


def completions(
    analysis: Analysis, cursor: Cursor, begun: str, replaced: Range
) -> Iterator[CompletionItem]:
    """Each replaces the word that is `begun`. A name comes with its quotes, if it has any."""

    def item(text: str, kind: CompletionItemKind, detail: str) -> CompletionItem:
        matched = text if begun.startswith('"') else text.strip('"')
        edit = TextEdit(replaced, text)
        return CompletionItem(text, kind=kind, detail=detail, filter_text=matched, text_edit=edit)

    for kind, node in symbols(analysis):
        if cursor.takes(kind):
            text = node.text
            if begun.startswith('"') and text == node.name:
                text = f'"{text}"'
            yield item(text, CompletionItemKind.Variable, kind)
    for name in stock_symbols(analysis) if "stock" in (cursor.name_kinds or ()) else ():
        yield item(f'"{name}"', CompletionItemKind.Variable, "batches for stock")
    takes_hours = "calendar" in (cursor.name_kinds or ())
    for word in sorted(cursor.keywords) + [ALWAYS] * takes_hours:
        yield item(word, CompletionItemKind.Keyword, "keyword")
    for word in sorted(TERM_WORDS) if cursor.takes_terms else ():
        yield item(word, CompletionItemKind.Function, "term")
