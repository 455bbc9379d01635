"""The commands for getting started: `solvers` and `init`."""

import os
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Argument, Option

from hfsdsl.cli import streams
from hfsdsl.plant.source import Diagnostic, PlantError

if TYPE_CHECKING:
    from hfsdsl.solvers.registry import BackendInfo

Folder = Annotated[Path, Argument(metavar="DIR", help="The folder to fill.")]
Example = Annotated[
    Literal["cosmetics", "ice_cream", "pharma", "flow_shop", "bakery", "brewery", "paint", "dairy"],
    Option(help="The plant to copy."),
]


def solvers() -> None:
    """List the back ends, their limits, and how to get missing ones."""
    from hfsdsl.solvers.registry import catalogue

    entries = catalogue()
    width = max((len(entry.name) for entry in entries), default=0)
    for entry in entries:
        label = entry.name
        for fact in _facts(entry):
            streams.say(f"{label:{width}}  {fact}")
            label = ""


def _facts(entry: "BackendInfo") -> Iterator[str]:
    if entry.problem:
        yield entry.problem.removeprefix(f"the solver '{entry.name}' ").removeprefix("is ")
    elif limit := entry.size_limit:
        size = f"{limit.variables:,} variables and {limit.constraints:,} constraints"
        yield f"installed, version {entry.version}, for at most {size}"
    else:
        yield f"installed, version {entry.version}, no size limit"
    if entry.terms:
        yield entry.terms


def init(folder: Folder, example: Example = "cosmetics") -> None:
    """Copy an example plant into a new folder."""
    from hfsdsl.language import resources

    stored = resources.folder("plants") / example
    sources = sorted(stored.glob("*.plant")) if stored.is_dir() else [stored.with_suffix(".plant")]
    copies = {folder / source.name: source.read_bytes() for source in sources}
    if taken := [path.name for path in copies if os.path.lexists(path)]:
        message = f"'{folder}' already holds {', '.join(taken)}; nothing was copied"
        raise PlantError([Diagnostic("would-overwrite", message, hint="name a new folder")])
    _create(folder, copies)
    origin = "a reconstruction of a real line" if example == "cosmetics" else "made up"
    streams.say(f"Copied the {example} example into {folder}. Its data is {origin}.")
    streams.say(f"To plan it: hfsdsl solve {shlex.quote(str(next(iter(copies))))}")


def _create(folder: Path, copies: dict[Path, bytes]) -> None:
    """All of the files, or none."""
    made = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in copies.items():
            with path.open("xb") as file:
                made.append(path)
                file.write(content)
    except OSError as error:
        for path in made:
            path.unlink()
        cause = (error.strerror or str(error)).lower()
        message = f"cannot copy the example into '{folder}': {cause}"
        raise PlantError([Diagnostic("cannot-write", message, hint="name a new folder")]) from error
