"""Finds out before any work is done whether its results can be saved, and saves them."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

from hfsdsl.cli import streams
from hfsdsl.plant.ir import Plant
from hfsdsl.plant.schedule import Schedule
from hfsdsl.plant.source import Diagnostic, PlantError


def plant_files(file: Path, demand: Path | None) -> Iterator[Path]:
    """Every file that a plant reads. Lazy, since finding the includes means reading it."""
    from hfsdsl.language import bundle

    yield file
    if demand:
        yield demand
    if not file.is_file() or (demand and not _without_sheet(demand).is_file()):
        return  # a pipe can be read only once
    with suppress(PlantError):  # reading the plant reports it in full
        yield from map(Path, bundle(file, demand).files)


def check_outputs(
    outputs: Collection[Path], suffixes: Collection[str], inputs: Iterable[Path]
) -> None:
    from hfsdsl.reports.files import check_writable

    errors: list[Diagnostic] = []
    for output in outputs:
        try:
            check_writable(output, suffixes)
        except PlantError as error:
            errors += error.diagnostics
    if not errors and (existing := [output for output in outputs if output.exists()]):
        read = [path for path in map(_without_sheet, inputs) if path.exists()]
        errors = [_overwrites(output) for output in existing if any(map(output.samefile, read))]
    if errors:
        raise PlantError(errors)


def write_reports(plant: Plant, schedule: Schedule, outputs: Iterable[Path]) -> None:
    from hfsdsl.reports.files import write_report

    write_all(partial(write_report, plant, schedule), outputs)


def write_all(write: Callable[[Path], None], outputs: Iterable[Path]) -> None:
    """Writes all that can be written, JSON first, before it reports a failure."""
    errors: list[Diagnostic] = []
    for output in sorted(dict.fromkeys(outputs), key=lambda path: path.suffix.lower() != ".json"):
        try:
            write(output)
        except PlantError as error:
            errors += error.diagnostics
        else:
            streams.tell(f"Wrote {output}")
    if errors:
        raise PlantError(errors)


def _without_sheet(path: Path) -> Path:
    from hfsdsl.language.sources import split_sheet

    return Path(split_sheet(str(path))[0])


def _overwrites(output: Path) -> Diagnostic:
    message = f"cannot write '{output}': this command reads that file"
    return Diagnostic("output-is-input", message, hint="choose another name for the output")
