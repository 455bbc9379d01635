"""Loading the compiled kernels, or having them made without waiting for it."""

import ctypes
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread
from typing import Any

from llvmlite import binding as llvm

from hfsdsl.search.native import cache, host

ENTRY = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)  # releases the GIL


class _Library:
    def __init__(self) -> None:
        self._lock = Lock()
        self._engine: Any = None
        self._entries: dict[Callable[..., int], Callable[[int, int], int]] = {}
        self._has_asked = False

    def is_ready(self) -> bool:
        """If the code is not in the cache, a detached process is asked to make it, once."""
        with self._lock, suppress(OSError):
            file = cache.cache_file()
            if self._engine is None and (code := cache.saved(file)):
                engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), host.target_machine())
                engine.add_object_file(llvm.ObjectFileRef.from_data(code))
                engine.finalize_object()
                self._engine = engine
            elif self._engine is None and not self._has_asked and cache.claim(file):
                self._has_asked = True
                _start_compiler(file)
        return self._engine is not None

    def entry(self, function: Callable[..., int]) -> Callable[[int, int], int]:
        with self._lock:
            if function not in self._entries:
                address = self._engine.get_function_address(host.symbol_of(function))
                self._entries[function] = ENTRY(address)
            return self._entries[function]


def _start_compiler(file: Path) -> None:
    """It shares no stream with this process, so nobody who waits for this one waits for it."""
    paths = (str(cache.PACKAGE.parents[1]), os.environ.get("PYTHONPATH"))
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", "hfsdsl.search.compiling", str(file)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        cwd=file.parent,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, paths))},
        start_new_session=True,
    )
    Thread(target=process.wait, daemon=True).start()


_LIBRARY = _Library()
is_ready = _LIBRARY.is_ready
compiled = _LIBRARY.entry
