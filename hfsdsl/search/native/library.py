"""Finding, loading and calling the shared library that holds the compiled kernels."""

import ctypes
import hashlib
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Lock

from hfsdsl.plant.source import Diagnostic
from hfsdsl.search.kernels import symbol_of
from hfsdsl.search.native.errors import BuildError, KernelError

ROOT = Path(__file__).resolve().parents[3]
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
INSTALLED = Path(__file__).with_name(f"libsearch{SUFFIX}")
FOLDER_VARIABLE, CHECKED_VARIABLE = "HFSDSL_BUILD_FOLDER", "HFSDSL_CHECKED"

REPORT = ctypes.POINTER(ctypes.c_char_p)
ENTRY = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64, REPORT)  # frees the GIL

_loading = Lock()


class Library:
    """Compiled kernels that have been loaded."""

    def __init__(self, file: Path) -> None:
        """Raises OSError."""
        code = ctypes.CDLL(str(file))
        self._entry = cache(lambda function: ENTRY((symbol_of(function), code)))

    def call(self, function: Callable[..., int], address: int, number: int) -> int:
        report = ctypes.c_char_p()
        result: int = self._entry(function)(address, number, report)
        if report.value:
            raise KernelError(report.value.decode())
        return result


def is_checked() -> bool:
    return bool(os.environ.get(CHECKED_VARIABLE))


def is_checkout() -> bool:
    return (ROOT / "hatch_build.py").exists()


def library_file(*, checked: bool) -> Path:
    """A checkout names it after the translated kernels, so that it can never be stale."""
    if not is_checkout():
        return INSTALLED.with_stem(f"{INSTALLED.stem}-checked") if checked else INSTALLED
    from hfsdsl.search.native.compiler.toolchain import fingerprint

    folder = Path(os.environ.get(FOLDER_VARIABLE) or ROOT / "build" / "search").resolve()
    # Translating takes ten times as long as reading the sources, so a note remembers its outcome.
    sources = sorted(file for kind in ("py", "h") for file in ROOT.glob(f"hfsdsl/**/*.{kind}"))
    digest = hashlib.sha256(b"".join(file.read_bytes() for file in sources)).hexdigest()
    note = folder / f"sources-{fingerprint(digest, checked=checked)}.txt"
    with suppress(OSError):
        if (file := folder / note.read_text(encoding="utf-8")).is_file():
            return file
    from hfsdsl.search.native.compiler.program import search_program

    file = folder / f"libsearch-{fingerprint(search_program(), checked=checked)}{SUFFIX}"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        note.write_text(file.name, encoding="utf-8")
    return file


def load() -> Library | str:
    """The library, or else why there is none. A checkout builds it first, if need be."""
    with _loading:
        return _load(is_checked())


def is_available() -> bool:
    return isinstance(load(), Library)


def warnings() -> list[Diagnostic]:
    """What the user is told if the search has to do without the library."""
    reason = load()
    if isinstance(reason, Library):
        return []
    message = f"the search runs in plain Python, which gives worse plans: {reason}"
    hint = "install hfsdsl again, or run `python -m hfsdsl.search.compiling`"
    return [Diagnostic("search-not-compiled", message, hint=hint, level="warning")]


@cache
def _load(checked: bool) -> Library | str:
    try:
        file = library_file(checked=checked)
        if not file.exists() and is_checkout():
            # In a process of its own, the build is finished even if this run ends first.
            command = [sys.executable, "-m", "hfsdsl.search.compiling", str(file)]
            done = subprocess.run(
                command, cwd=ROOT, stdin=subprocess.DEVNULL, capture_output=True, errors="replace"
            )
            if done.returncode:
                raise BuildError(done.stderr.strip().removeprefix("error: "))
        return Library(file)
    except (BuildError, OSError) as error:
        return str(error)
