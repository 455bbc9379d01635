"""A sweep as a file. The path's suffix picks the format."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path

from hfsdsl.reports.files import check_writable, write_whole
from hfsdsl.reports.spreadsheet.writers import Cell, Sheet, csv_bytes, workbook_bytes
from hfsdsl.sweeping.reports import findings
from hfsdsl.sweeping.scenarios import ScenarioTable


def _table(sweep: ScenarioTable) -> Sheet:
    levels = range(max(1, len(sweep.levels)))
    marks = [f"_{level + 1}" if level else "" for level in levels]
    header = (
        *("scenario", *sweep[0].values, "status"),
        *(f"{figure}{mark}" for mark in marks for figure in ("objective", "bound")),
        *("makespan", "stopped_by", "not_told_apart_from", "error", "plan"),
    )
    rows: list[tuple[Cell, ...]] = [
        (
            *(place, *each.values.values(), each.status),
            *(x[n] if n < len(x) else None for n in levels for x in (each.objective, each.bound)),
            *(each.makespan, each.stopped_by, findings.numbers(each.undecided), each.error),
            str(each.plan or ""),
        )
        for place, each in enumerate(sweep, 1)
    ]
    return Sheet("Scenarios", header, rows)


def _csv(sweep: ScenarioTable) -> bytes:
    table = _table(sweep)
    return csv_bytes(table.header, table.rows)


def _workbook(sweep: ScenarioTable) -> bytes:
    about = [
        ("Plant", sweep.plant),
        ("Objective", " then ".join(sweep.levels)),
        *(("Finding", text) for text in findings.conclusions(sweep)),
    ]
    summary = Sheet("Summary", ("Item", "Value"), about, filtered=False)
    return workbook_bytes([_table(sweep), summary])


def _page(sweep: ScenarioTable) -> bytes:
    from hfsdsl.sweeping.reports.page import page_text

    return page_text(sweep).encode()


def _json(sweep: ScenarioTable) -> bytes:
    return f"{json.dumps(sweep.to_dict(), indent=2)}\n".encode()


_FORMATS: Mapping[str, Callable[[ScenarioTable], bytes]] = {
    ".csv": _csv,
    ".xlsx": _workbook,
    ".html": _page,
    ".json": _json,
}
SUFFIXES = tuple(_FORMATS)


def write_sweep(sweep: ScenarioTable, path: Path) -> None:
    """Writes the file whole or not at all."""
    check_writable(path, SUFFIXES)
    write_whole(path, _FORMATS[path.suffix.lower()](sweep))
