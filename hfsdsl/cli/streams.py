"""Results go to standard output; progress, warnings and errors to standard error."""

import io
import json
import os
import sys
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, TextIO

from hfsdsl.plant.source import Diagnostic

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer
    from rich.console import Console

STDOUT, STDERR = 1, 2


class _Forgiving(io.RawIOBase):
    """Remembers a failed write and drops the rest, so that the command can finish its work."""

    def __init__(self, descriptor: int) -> None:
        self._raw = open(descriptor, "wb", buffering=0, closefd=False)  # noqa: SIM115
        self.error: OSError | None = None

    def write(self, data: "ReadableBuffer") -> int | None:
        if self.error is None:
            try:
                return self._raw.write(data)
            except OSError as error:
                self.error = error
        return len(memoryview(data))

    def writable(self) -> bool:
        return True

    def fileno(self) -> int:
        return self._raw.fileno()

    def isatty(self) -> bool:
        return self._raw.isatty()


def take_over() -> None:
    """Makes both streams safe to write to, and keeps solvers' own printing out of the results."""
    # Descriptors are given out lowest first, so this fills any that the caller closed.
    while (spare := os.open(os.devnull, os.O_RDWR)) <= STDERR:
        os.set_inheritable(spare, True)
    os.close(spare)
    sys.stdout = _stream(os.dup(STDOUT), like=sys.stdout)
    sys.stderr = _stream(STDERR, like=sys.stderr)
    os.dup2(STDERR, STDOUT)


def finish() -> bool:
    """Flushes, and says whether the results were written. A reader may leave when it likes."""
    sys.stdout.flush()
    raw = getattr(sys.stdout.buffer, "raw", None)
    error = raw.error if isinstance(raw, _Forgiving) else None
    failed = error is not None and not isinstance(error, BrokenPipeError)
    if error and failed:
        tell(f"error: cannot write to standard output: {error.strerror}")
    sys.stderr.flush()
    return not failed


def out() -> "Console":
    return _console(stderr=False)


def err() -> "Console":
    return _console(stderr=True)


def say(text: str) -> None:
    print(_harmless(text))


def tell(text: str) -> None:
    print(_harmless(text), file=sys.stderr)


def warn(diagnostics: Iterable[Diagnostic]) -> None:
    if found := tuple(diagnostics):
        from hfsdsl.language.diagnostics.rendering import render

        tell(render(found).rstrip("\n"))


def print_json(document: Mapping[str, Any]) -> None:
    # In ASCII, which every reader decodes alike, whatever the terminal's encoding is.
    print(json.dumps(document, indent=2))


def _stream(descriptor: int, like: TextIO | None) -> TextIO:
    return io.TextIOWrapper(
        io.BufferedWriter(_Forgiving(descriptor)),
        encoding=like.encoding if like else "utf-8",
        errors="backslashreplace",
        line_buffering=True,
    )


def _console(stderr: bool) -> "Console":
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def _harmless(text: str) -> str:
    """Spells out control characters, with which a name in a file could steer the terminal."""
    return text.translate(_CONTROLS)


_CONTROLS = {
    code: f"\\x{code:02x}" for code in (*range(32), *range(127, 160)) if chr(code) not in "\n\t"
}
