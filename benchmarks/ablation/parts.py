"""The parts that can be left out, each by edits to the source as it is imported.

So the product needs no switches. This file must not import hfsdsl, or the edits would come late.
"""

import sys
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType


@dataclass(frozen=True)
class Edit:
    """A piece of text that stands once in a module of hfsdsl, and what takes its place."""

    module: str
    old: str
    new: str

    def applied_to(self, source: str) -> str:
        if (count := source.count(self.old)) != 1:
            raise LookupError(f"{self.old!r} stands {count} times in {self.module}, not once")
        return source.replace(self.old, self.new)


@dataclass(frozen=True)
class Part:
    """Something that has to earn its place, and the runs in which it does."""

    edits: tuple[Edit, ...]
    plant: str = ""  # none for what only sets the stage
    flags: Sequence[str] = ()
    seconds: float = 4
    seeds: int = 4
    figure: str = "objective"

    @property
    def is_in_search(self) -> bool:
        return all(edit.module.startswith("search.") for edit in self.edits)


def read_parts() -> dict[str, Part]:
    entries = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    return {
        name: Part(**entry | {"edits": tuple(Edit(*edit) for edit in entry["edits"])})
        for name, entry in entries.items()
    }


def leave_out(parts: Sequence[Part]) -> None:
    """Holds for all that is imported from now on."""
    sys.meta_path.insert(0, _Editing([edit for part in parts for edit in part.edits]))


@dataclass(frozen=True)
class _Editing(MetaPathFinder):
    edits: Sequence[Edit]

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        edits = [edit for edit in self.edits if name == f"hfsdsl.{edit.module}"]
        spec = PathFinder.find_spec(name, path) if edits else None
        if spec and spec.origin:
            spec.loader = _EditedSource(name, spec.origin, edits)
        return spec


class _EditedSource(SourceFileLoader):
    """Neither reads nor writes cached bytecode."""

    def __init__(self, name: str, path: str, edits: Sequence[Edit]) -> None:
        super().__init__(name, path)
        self.edits = edits

    def get_code(self, fullname: str) -> CodeType:
        source = Path(self.path).read_text(encoding="utf-8")
        for edit in self.edits:
            source = edit.applied_to(source)
        return compile(source, self.path, "exec")
