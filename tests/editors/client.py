"""An editor for tests: pygls's client, talking to `hfsdsl lsp` over standard input and output."""

import asyncio

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from tests.support.program import HANG_SECONDS, PROGRAM

CURSOR = "‸"


class Editor:
    def __init__(self):
        self._loop = asyncio.new_event_loop()
        self._client = client = LanguageClient("tests", "1")
        self._open, self.diagnostics = set(), {}

        @client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)
        def published(params):
            self.diagnostics[params.uri] = list(params.diagnostics)

        self._wait(client.start_io(*PROGRAM, "lsp"))
        self._wait(client.initialize_async(types.InitializeParams(types.ClientCapabilities())))
        self._tell(client.initialized, types.InitializedParams())

    def write(self, uri, text):
        """Opens or changes a buffer, without saving it."""
        self.diagnostics.clear()
        if uri in self._open:
            change = types.TextDocumentContentChangeWholeDocument(text)
            document = types.VersionedTextDocumentIdentifier(version=1, uri=uri)
            params = types.DidChangeTextDocumentParams(document, [change])
            self._tell(self._client.text_document_did_change, params)
        else:
            self._open.add(uri)
            params = types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "plant", 0, text))
            self._tell(self._client.text_document_did_open, params)

    def marks(self, uri, until=lambda marks: True):
        """Waits for a file's diagnostics."""

        async def arrival():
            while uri not in self.diagnostics or not until(self.diagnostics[uri]):
                await asyncio.sleep(0.01)
            return self.diagnostics[uri]

        return self._wait(arrival())

    def ask(self, method, uri, text):
        """Writes the text, and sends a request about the place of the cursor in it."""
        self.write(uri, text.replace(CURSOR, ""))
        lines = text.partition(CURSOR)[0].split("\n")
        position = types.Position(len(lines) - 1, len(lines[-1].encode("utf-16-le")) // 2)
        params = getattr(types, f"{method.capitalize()}Params")
        request = getattr(self._client, f"text_document_{method}_async")
        document = types.TextDocumentIdentifier(uri)
        return self._wait(request(params(text_document=document, position=position)))

    def close(self, *uris):
        """Closes these buffers, or all."""
        for uri in uris or list(self._open):
            self._open.remove(uri)
            params = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(uri))
            self._tell(self._client.text_document_did_close, params)

    def quit(self):
        """The server's exit code."""
        self._wait(self._client.shutdown_async(None))
        self._tell(self._client.exit, None)
        code = self._wait(self._client._server.wait())
        self._wait(self._client.stop())
        self._loop.close()
        return code

    def _tell(self, notify, params):
        async def send():
            notify(params)
            await asyncio.sleep(0)

        self._wait(send())

    def _wait(self, work):
        return self._loop.run_until_complete(asyncio.wait_for(work, HANG_SECONDS))
