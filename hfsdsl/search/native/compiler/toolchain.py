"""Compiling a C program into a shared library, with the compiler in the `ziglang` package."""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from hfsdsl.search.native.errors import BuildError

# Fused multiplication would round otherwise than Python does, and so make other moves.
FLAGS = ("-shared", "-fPIC", "-w", "-ffp-contract=off", "-fno-math-errno", "-fno-unroll-loops")
FAST = ("-O2",)
CHECKED = ("-O1", "-fno-inline", "-DCHECKED")
ZIG_FLAGS = ("-s", "-fno-vectorize", "-fno-slp-vectorize", "-mllvm", "-inline-threshold=600")
PROCESSORS = {"amd64": "x86_64", "arm64": "aarch64", "ppc64le": "powerpc64le"}


def fingerprint(program: str, *, checked: bool) -> str:
    """Differs wherever the library would."""
    recipe = program, FLAGS, CHECKED if checked else FAST, ZIG_FLAGS, zig_target()
    return hashlib.sha256(repr(recipe).encode()).hexdigest()[:20]


def zig_target() -> str:
    """This kind of system at its oldest, with no instructions that only some processors have."""
    machine = "amd64" if sysconfig.get_platform() == "win-amd64" else platform.machine().lower()
    processor = PROCESSORS.get(machine, machine)
    if sys.platform == "linux":
        return f"{processor}-linux-{'gnu.2.17' if platform.libc_ver()[0] == 'glibc' else 'musl'}"
    systems = {"darwin": "macos.11.0", "win32": "windows-gnu"}
    return f"{processor}-{systems.get(sys.platform, 'native')}"


def build(program: str, library: Path, *, checked: bool) -> None:
    """The file appears all at once, so several processes may build it at the same time."""
    library.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=library.parent) as folder:
        Path(folder, "search.c").write_text(program, encoding="utf-8")
        flags = (*FLAGS, *(CHECKED if checked else FAST))
        command = [*_compiler(), *flags, "search.c", "-o", library.name, "-lm"]
        # Zig keeps its own start-up code for the next build. The home folder may not be writable.
        caches = {
            "ZIG_GLOBAL_CACHE_DIR": str(library.parent.resolve() / "zig"),
            "ZIG_LOCAL_CACHE_DIR": "zig",
        }
        done = subprocess.run(
            command, cwd=folder, env=caches | os.environ, capture_output=True, errors="replace"
        )
        if done.returncode:
            raise BuildError(f"the compiler failed: {done.stderr.strip()}")
        Path(folder, library.name).replace(library)


def _compiler() -> list[str]:
    if (package := find_spec("ziglang")) and package.origin:
        return [
            str(Path(package.origin).with_name("zig")),
            "cc",
            "-target",
            zig_target(),
            *ZIG_FLAGS,
        ]
    if compiler := shutil.which("cc"):
        return [compiler]
    raise BuildError("there is no compiler; `pip install ziglang` brings one")
