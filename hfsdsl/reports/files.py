"""Writes files whole or not at all. A path's suffix picks the format of a report."""

import errno
import os
import secrets
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.plant.source import Diagnostic, PlantError

# Each format's module and function, so that only the libraries in use are loaded.
_FORMATS = {
    ".json": ("schedule_json.document", "document_bytes"),
    ".html": ("html.page", "page_bytes"),
    ".svg": ("gantt.svg", "gantt_svg"),
    ".csv": ("spreadsheet.steps", "steps_csv"),
    ".xlsx": ("spreadsheet.workbook", "plan_workbook"),
}
SUFFIXES = tuple(_FORMATS)

_HINTS = {
    errno.ENOENT: "create its folder first, or choose another path",
    errno.EISDIR: "give the name of a file",
    errno.EACCES: "close it if another program has it open, or choose another path",
    errno.ENOSPC: "make room on the disk, or choose another path",
}

FilePath = str | os.PathLike[str]


def write_report(plant: Plant, schedule: Schedule, path: FilePath) -> None:
    """Writes a plan in the format that the path's suffix names."""
    check_writable(path, SUFFIXES)
    module, function = _FORMATS[Path(path).suffix.lower()]
    render = getattr(import_module(f"hfsdsl.reports.{module}"), function)
    write_whole(path, render(plant, schedule))


def check_writable(path: FilePath, suffixes: Collection[str] = SUFFIXES) -> None:
    """Raises PlantError now if writing would fail later, and leaves nothing behind."""
    if Path(path).suffix.lower() not in suffixes:
        message = f"cannot tell what format to write from the name '{os.fspath(path)}'"
        hint = f"end the name in one of {', '.join(suffixes)}"
        raise PlantError([Diagnostic("unknown-format", message, hint=hint)])
    with _explained(path):
        target, existing = _destination(path)
        if existing is None or stat.S_ISREG(existing.st_mode):
            with _draft_beside(target, existing):
                pass


def write_whole(path: FilePath, data: bytes) -> None:
    """Replaces the file that a path leads to in one move, and keeps its permissions."""
    with _explained(path):
        target, existing = _destination(path)
        if existing and not stat.S_ISREG(existing.st_mode):
            Path(path).write_bytes(data)  # a pipe or a device must not be replaced
            return
        with _draft_beside(target, existing) as draft:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if existing:
                _copy_permissions(existing, draft)
            draft.replace(target)


def _destination(path: FilePath) -> tuple[Path, os.stat_result | None]:
    """The file at the end of any symbolic links, and its state if it exists."""
    if "\0" in os.fspath(path):
        raise OSError(errno.EINVAL, "the name holds a null character")
    target = Path(os.path.realpath(path))
    try:
        existing = Path(path).stat()
    except FileNotFoundError:
        return target, None
    if stat.S_ISDIR(existing.st_mode):
        raise OSError(errno.EISDIR, "it is a folder")
    if not os.access(path, os.W_OK):
        raise OSError(errno.EACCES, "it is read-only")
    return target, existing


@contextmanager
def _draft_beside(target: Path, existing: os.stat_result | None) -> Iterator[Path]:
    draft = target.with_name(f".hfsdsl-{secrets.token_hex(6)}.tmp")
    try:
        draft.touch(0o600 if existing else 0o666, exist_ok=False)
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_permissions(existing: os.stat_result, draft: Path) -> None:
    # Only some users may give a file away, and only some file systems have owners or modes.
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(draft, -1, existing.st_gid)
            os.chown(draft, existing.st_uid, -1)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(existing.st_mode))


@contextmanager
def _explained(path: FilePath) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        if error.errno == errno.ENOENT:
            cause = "its folder does not exist"
        message = f"cannot write '{os.fspath(path)}': {cause}"
        hint = _HINTS.get(error.errno or 0, "choose another path")
        raise PlantError([Diagnostic("cannot-write", message, hint=hint)]) from error
