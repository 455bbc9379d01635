"""The Language Server Protocol's messages, on pygls."""

import asyncio
from collections import defaultdict
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from hfsdsl.editors.lsp.analysis import READING_ERRORS, Analysis, real_path
from hfsdsl.editors.lsp.completion import completions
from hfsdsl.editors.lsp.cursor import cursor_at
from hfsdsl.editors.lsp.diagnostics import placed
from hfsdsl.editors.lsp.hover import hover_text
from hfsdsl.editors.lsp.positions import Positions
from hfsdsl.editors.lsp.symbols import definition_at
from hfsdsl.editors.lsp.workspace import Workspace
from hfsdsl.language.syntax.decoding import tidy
from hfsdsl.plant.source import Diagnostic, Span

PAUSE_IN_TYPING = 0.15  # seconds
SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}


class PlantServer(LanguageServer):
    """Keeps the editor's diagnostics up to date, and translates places for it."""

    def __init__(self, version: str) -> None:
        # Whole texts, because pygls applies edits by other line ends than the protocol's.
        super().__init__("hfsdsl", version, types.TextDocumentSyncKind.Full)
        self.files = Workspace()
        self.uris: dict[str, str] = {}  # as the editor spells them, by real path
        self._marked: set[str] = set()
        self._timer: asyncio.TimerHandle | None = None

    def check_soon(self) -> None:
        if self._timer:
            self._timer.cancel()
        self._timer = asyncio.get_running_loop().call_later(PAUSE_IN_TYPING, self._publish)

    def positions(self, path: str, analysis: Analysis) -> Positions:
        text = self.files.buffers.get(real_path(path))
        if text is None:
            with suppress(*READING_ERRORS, UnicodeError):
                text = analysis.source(path).text  # all that there is, unless it is in UTF-8
                text = analysis.files.contents[path].decode("utf-8-sig")
        return Positions(text or "", self.workspace.position_codec.client_num_units)

    def location(self, span: Span, analysis: Analysis) -> types.Location:
        path = real_path(span.file)
        uri = self.uris.get(path) or Path(path).as_uri()
        return types.Location(uri, self.positions(span.file, analysis).range(span))

    def place(self, uri: str, position: types.Position) -> tuple[Analysis, str, int]:
        """The plant, the file and the offset that a request is about."""
        analysis = self.files.plant_with(path := _path(uri))
        return analysis, path, self.positions(path, analysis).offset(position)

    def _publish(self) -> None:
        found: dict[str, list[types.Diagnostic]] = defaultdict(list)
        for analysis in self.files.plants():
            for span, diagnostic in placed(analysis):
                location = self.location(span, analysis)
                marked = self._translated(diagnostic, location.range, analysis)
                if marked not in found[location.uri]:  # two plants may include one file
                    found[location.uri].append(marked)
        for uri in sorted({*found, *self._marked, *self.uris.values()}):
            params = types.PublishDiagnosticsParams(uri, found.get(uri, []))
            self.text_document_publish_diagnostics(params)
        self._marked = set(found)

    def _translated(
        self, found: Diagnostic, where: types.Range, analysis: Analysis
    ) -> types.Diagnostic:
        return types.Diagnostic(
            where,
            f"{found.message}\nhint: {found.hint}" if found.hint else found.message,
            severity=SEVERITIES[found.level],
            code=found.code,
            source="hfsdsl",
            related_information=[
                types.DiagnosticRelatedInformation(self.location(span, analysis), remark)
                for span, remark in found.related
            ],
        )


def serve(requests: BinaryIO, answers: BinaryIO, version: str) -> None:
    """Answers an editor until it says goodbye or goes away."""
    server = PlantServer(version)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(_opened)
    server.feature(types.TEXT_DOCUMENT_DID_CHANGE)(_changed)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(_closed)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(_disk_changed)
    server.feature(types.WORKSPACE_DID_CHANGE_WATCHED_FILES)(_disk_changed)
    server.feature(types.TEXT_DOCUMENT_COMPLETION)(_complete)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.start_io(requests, answers)


def _opened(ls: PlantServer, params: types.DidOpenTextDocumentParams) -> None:
    document = params.text_document
    ls.uris[_path(document.uri)] = document.uri
    ls.files.edit(_path(document.uri), document.text)
    _disk_changed(ls, params)


def _changed(ls: PlantServer, params: types.DidChangeTextDocumentParams) -> None:
    for change in params.content_changes:
        ls.files.edit(_path(params.text_document.uri), change.text)
    ls.check_soon()


def _closed(ls: PlantServer, params: types.DidCloseTextDocumentParams) -> None:
    uri = params.text_document.uri
    ls.uris.pop(_path(uri), None)
    ls.files.buffers.pop(_path(uri), None)
    ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))
    _disk_changed(ls, params)


def _disk_changed(ls: PlantServer, params: object) -> None:
    ls.files.reread()
    ls.check_soon()


def _complete(ls: PlantServer, params: types.CompletionParams) -> list[types.CompletionItem]:
    analysis, path, offset = ls.place(params.text_document.uri, params.position)
    text = tidy(ls.files.buffers[path])
    cursor = cursor_at(text, offset)
    start = min(ls.positions(path, analysis).position(cursor.start), params.position)
    begun = text[cursor.start : offset]
    return list(completions(analysis, cursor, begun, types.Range(start, params.position)))


def _hover(ls: PlantServer, params: types.HoverParams) -> types.Hover | None:
    text = hover_text(*ls.place(params.text_document.uri, params.position))
    return types.Hover(types.MarkupContent(types.MarkupKind.Markdown, text)) if text else None


def _definition(ls: PlantServer, params: types.DefinitionParams) -> types.Location | None:
    analysis, path, offset = ls.place(params.text_document.uri, params.position)
    span = definition_at(analysis, path, offset)
    return ls.location(span, analysis) if span else None


def _path(uri: str) -> str:
    """A buffer that has no file yet counts as one in the current folder."""
    return real_path(to_fs_path(uri) or uri.replace("/", "_"))
