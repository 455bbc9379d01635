"""Where a plant's files come from: the disk, or a bundle that was packed elsewhere."""

import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from hfsdsl.language import limits
from hfsdsl.language.diagnostics.findings import FaultError, nearest
from hfsdsl.plant.source import Span


@dataclass(frozen=True)
class Bundle:
    """A plant with all that it reads, by the paths under which it names them."""

    main: str
    demand: str | None
    files: Mapping[str, bytes]
    identities: Mapping[str, str]  # equal for two paths to one file
    columns: Mapping[str, str] = field(default_factory=dict)  # of the `demand` table


class Files:
    """Reads each file once, and keeps it."""

    def __init__(self, bundle: Bundle | None = None) -> None:
        self.contents = dict(bundle.files) if bundle else {}
        self.identities = dict(bundle.identities) if bundle else {}
        self._is_sealed = bundle is not None
        self._size = 0

    def read(self, path: str, named_at: Span | None) -> bytes:
        if path not in self.contents:
            if self._is_sealed:
                raise FaultError("cannot-read", f"'{path}' is not in the bundle", named_at)
            limits.FILES.check(len(self.contents) + 1, named_at)
            found = _spelling_on_disk(path)
            self.contents[path] = _from_disk(found, named_at)
            self.identities[path] = os.path.realpath(found)
            self._size += len(self.contents[path])
            limits.BYTES.check(self._size, named_at or Span(path))
        return self.contents[path]


def beside(file: str, name: str) -> str:
    """The path of a file that another names, perhaps in the manner of Windows."""
    return str(Path(file).parent / name.replace("\\", "/"))


def split_sheet(path: str) -> tuple[str, str | None]:
    """`orders.xlsx#March` is one sheet of a workbook."""
    found = re.fullmatch(r"(.*\.(?:xls[xmb]?|ods))#([^/]+)", path, re.IGNORECASE)
    return (found[1], found[2]) if found else (path, None)


def _spelling_on_disk(path: str) -> Path:
    decomposed = unicodedata.normalize("NFD", path)
    return Path(decomposed if not os.path.lexists(path) and os.path.lexists(decomposed) else path)


def _from_disk(path: Path, named_at: Span | None) -> bytes:
    hint = None
    try:
        # A pipe is fine on the command line, but one that a file names could block for ever.
        if named_at and path.exists() and not path.is_file() and not path.is_dir():
            raise OSError("it is not an ordinary file")
        with path.open("rb") as file:
            return file.read(limits.BYTES.most + 1)
    except FileNotFoundError:
        cause, hint = "there is no such file", _similar_file(path) or _where(named_at)
    except IsADirectoryError:
        cause = "it is a folder"
    except (OSError, ValueError) as error:
        cause = (getattr(error, "strerror", None) or str(error)).lower()
    raise FaultError("cannot-read", f"cannot read '{path}': {cause}", named_at, hint)


def _where(named_at: Span | None) -> str | None:
    return "a path counts from the folder of the file that names it" if named_at else None


def _similar_file(path: Path) -> str | None:
    try:
        names = {entry.stem: entry.name for entry in sorted(path.parent.iterdir())}
    except OSError:
        return None
    meant = nearest(path.stem, names)
    return meant and f"did you mean '{names[meant]}'?"
