"""The compiled kernels: where they are kept, having them made, and calling them."""

import ctypes
import hashlib
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from threading import Lock
from typing import Any

import llvmlite
import platformdirs
from llvmlite import binding as llvm

PACKAGE = Path(__file__).parents[1]
ENTRY = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)  # releases the GIL
CLAIM_SECONDS = 300  # after this, a compiler that has not delivered is taken to be dead


def symbol_of(function: Callable[..., Any]) -> str:
    return f"{function.__module__}.{function.__name__}".replace(".", "_")


def target_machine() -> llvm.TargetMachine:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(), features=_features(), jit=True
    )


def _features() -> str:
    with suppress(RuntimeError):
        return str(llvm.get_host_cpu_features().flatten())
    return ""


@cache
def cache_file() -> Path:
    """Named after all that the code depends on, so that it can never be stale."""
    digest = hashlib.sha256()
    for part in (
        llvmlite.__version__,
        llvm.get_process_triple(),
        llvm.get_host_cpu_name(),
        _features(),
    ):
        digest.update(part.encode())
    for source in sorted([*PACKAGE.glob("kernels/**/*.py"), *PACKAGE.glob("native/*.py")]):
        digest.update(source.read_bytes())
    return _cache_folder() / f"search-{digest.hexdigest()[:20]}.bin"


def _cache_folder() -> Path:
    """The user's own or, if that cannot be written, a private one among the temporary files."""
    folder = platformdirs.user_cache_path("hfsdsl", appauthor=False)
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        if os.access(folder, os.W_OK):
            return folder
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"hfsdsl-{os.getuid()}")
        with suppress(OSError):
            folder.mkdir(mode=0o700, exist_ok=True)
            status = folder.lstat()
            if status.st_uid == os.getuid() and not status.st_mode & 0o077:
                return folder
    return Path(tempfile.mkdtemp(prefix="hfsdsl-"))


def save(code: bytes, file: Path) -> None:
    """All at once, and with a checksum: loading damaged machine code would crash."""
    draft = file.with_suffix(f".{os.getpid()}")
    draft.write_bytes(hashlib.sha256(code).digest() + code)
    draft.replace(file)


def saved(file: Path) -> bytes | None:
    with suppress(OSError):
        content = file.read_bytes()
        if hashlib.sha256(content[32:]).digest() == content[:32]:
            return content[32:]
    return None


def claim_of(file: Path) -> Path:
    """Exists while some process compiles for this file."""
    return file.with_suffix(".claim")


class _Library:
    def __init__(self) -> None:
        self._lock = Lock()
        self._engine: llvm.ExecutionEngine | None = None
        self._entries: dict[Callable[..., int], Callable[[int, int], int]] = {}
        self._compiler: subprocess.Popen[bytes] | None = None

    def is_ready(self) -> bool:
        """Never waits: if the code is not in the cache, a detached process is asked to make it."""
        with self._lock, suppress(OSError):
            if self._engine is None and (code := saved(cache_file())):
                engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
                engine.add_object_file(llvm.ObjectFileRef.from_data(code))
                engine.finalize_object()
                self._engine = engine
            elif self._engine is None and self._compiler is None and _claim(cache_file()):
                self._compiler = _start_compiler(cache_file())
        return self._engine is not None

    def entry(self, function: Callable[..., int]) -> Callable[[int, int], int]:
        with self._lock:
            if function not in self._entries:
                assert self._engine is not None
                address = self._engine.get_function_address(symbol_of(function))
                self._entries[function] = ENTRY(address)
            return self._entries[function]


def _claim(file: Path) -> bool:
    claim = claim_of(file)
    with suppress(FileNotFoundError):
        if time.time() - claim.stat().st_mtime > CLAIM_SECONDS:
            claim.unlink()
    with suppress(FileExistsError):
        claim.touch(exist_ok=False)
        return True
    return False


def _start_compiler(file: Path) -> subprocess.Popen[bytes]:
    """It shares no stream with this process, so nobody who waits for this one waits for it."""
    paths = os.pathsep.join(filter(None, (str(PACKAGE.parents[1]), os.environ.get("PYTHONPATH"))))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "hfsdsl.search.compiling", str(file)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=file.parent,
        env={**os.environ, "PYTHONPATH": paths},
        start_new_session=True,
    )


_LIBRARY = _Library()
is_ready = _LIBRARY.is_ready
compiled = _LIBRARY.entry
