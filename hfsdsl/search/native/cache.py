"""Where the compiled kernels are kept between runs."""

import hashlib
import os
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

from hfsdsl.search.native import host

PACKAGE = Path(__file__).parents[1]
CLAIM_SECONDS = 15  # a compiler that has not renewed its claim for so long is taken to be dead
CHECKSUM = hashlib.sha256().digest_size


@cache
def cache_file() -> Path:
    """Named after all that the code depends on, so that it can never be stale."""
    digest = hashlib.sha256(host.description().encode())
    for source in sorted([*PACKAGE.glob("kernels/*.py"), *PACKAGE.glob("native/*.py")]):
        digest.update(source.read_bytes())
    return cache_folder() / f"search-{digest.hexdigest()[:20]}.bin"


def cache_folder() -> Path:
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
        if hashlib.sha256(content[CHECKSUM:]).digest() == content[:CHECKSUM]:
            return content[CHECKSUM:]
    return None


def claim_of(file: Path) -> Path:
    """Exists while some process compiles for this file."""
    return file.with_suffix(".claim")


def claim(file: Path) -> bool:
    """Whether it is up to this process to have the file made."""
    path = claim_of(file)
    with suppress(FileNotFoundError):
        if time.time() - path.stat().st_mtime > CLAIM_SECONDS:
            path.unlink()
    with suppress(FileExistsError):
        path.touch(exist_ok=False)
        return True
    return False
