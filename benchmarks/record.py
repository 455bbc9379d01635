"""What a section measured, saved row by row, and its table on the performance page."""

import json
import platform
import re
import subprocess
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from statistics import fmean

from benchmarks.bench import ROOT
from benchmarks.section import GAP, Cell, Figure, Row, Section
from hfsdsl.planning.options import all_cores


@dataclass
class Record:
    """The rows of one section, and the conditions under which they were measured."""

    cases: int  # in the whole section
    chosen: list[str]
    time_scale: float
    commit: str
    machine: str
    day: str = field(default_factory=lambda: date.today().isoformat())
    rows: dict[str, Row] = field(default_factory=dict)

    def save(self, path: Path) -> None:
        _write_whole(path, json.dumps(asdict(self), indent=2, ensure_ascii=False) + "\n")

    def resume(self, path: Path) -> None:
        """Takes over the rows of an earlier run of the same code, machine and limits."""
        with suppress(FileNotFoundError):
            old = Record(**json.loads(path.read_bytes()))
            if old._conditions() == self._conditions():
                self.rows = {name: row for name, row in old.rows.items() if name in self.chosen}

    def _conditions(self) -> tuple[object, ...]:
        return self.time_scale, self.commit, self.machine


def commit() -> str:
    """The last one that changed what is measured, so that saving a table does not count."""
    measured = ("--", "hfsdsl", "grammars", "plants")
    try:
        name = _git("log", "-1", "--format=%h", *measured)
        return f"{name} with changes" if _git("status", "--porcelain", *measured) else name
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def machine() -> str:
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if found := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = found[1]
    return f"{all_cores()} cores of {processor}, Python {platform.python_version()}"


def table(section: Section, record: Record) -> str:
    rows = [
        {section.first_heading: name, **record.rows[name]}
        for name in record.chosen
        if name in record.rows
    ]
    if section.averaged and len(rows) > 1:
        means = {
            heading: _mean(rows, heading) for heading in section.averaged if heading in rows[0]
        }
        rows.append({section.first_heading: "Mean", **means})
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    lines = [
        headings,
        ["---"] + ["--:"] * (len(headings) - 1),
        *([_text(heading, row.get(heading, "")) for heading in headings] for row in rows),
    ]
    grid = "".join(f"| {' | '.join(line)} |\n" for line in lines) if rows else ""
    return f"{grid}\n{_caption(record)}\n".lstrip()


def rewrite(page: Path, section: Section, record: Record) -> None:
    """Replaces what stands between the section's two marks, and nothing else."""
    opening, closing = marks(section)
    before, _, rest = page.read_text(encoding="utf-8").partition(opening)
    _, found, after = rest.partition(closing)
    if not found:
        raise LookupError(f"{page} lacks the lines {opening} and {closing}")
    _write_whole(page, f"{before}{opening}\n{table(section, record)}{closing}{after}")


def rewrite_headlines(page: Path, section: Section, record: Record) -> None:
    """Puts a column's mean between `<!-- SECTION: HEADING -->` and `<!-- / -->`."""
    if record.time_scale != 1 or len(record.rows) < len(record.chosen):
        return
    count = len(record.rows)
    subset = f" ({count} of {record.cases} rows)" if count < record.cases else ""

    def headline(match: re.Match[str]) -> str:
        mean = _mean(list(record.rows.values()), match["heading"])
        mean = mean[0] if isinstance(mean, list) else mean
        sign = "" if match["heading"] == GAP else "+"
        figure = "not always a plan" if mean is None else f"{mean:{sign}z.1f}%"
        return f"{match['opening']}{figure}{subset}<!-- / -->"

    pattern = f"(?P<opening><!-- {section.name}: (?P<heading>.+?) -->).*?<!-- / -->"
    _write_whole(page, re.sub(pattern, headline, page.read_text(encoding="utf-8")))


def marks(section: Section) -> tuple[str, str]:
    return f"<!-- {section.name} -->", f"<!-- /{section.name} -->"


def _caption(record: Record) -> str:
    parts = [f"Measured on {record.day} at commit {record.commit}, on {record.machine}."]
    if len(record.chosen) < record.cases:
        parts.append(f"An evenly spread subset: {len(record.chosen)} of {record.cases} rows.")
    if missing := [name for name in record.chosen if name not in record.rows]:
        parts.append(f"**Failed or not reached: {', '.join(missing)}.**")
    if record.time_scale != 1:
        parts.append(f"**Every time limit was {record.time_scale:g} times the stated one.**")
    return " ".join(parts)


def _mean(rows: list[Row], heading: str) -> Figure | float | None:
    """None if a row has no value: leaving it out would flatter the rest."""
    cells = [row.get(heading) for row in rows]
    if len(figures := [cell for cell in cells if isinstance(cell, list)]) == len(cells):
        return [fmean(mean for mean, _ in figures), max(worst for _, worst in figures)]
    values = [cell for cell in cells if isinstance(cell, int | float)]
    return fmean(values) if len(values) == len(cells) else None


def _text(heading: str, cell: Cell) -> str:
    match cell:
        case None:
            return "none"
        case list():
            return f"{_text(heading, cell[0])} ({_text(heading, cell[1])})"
        case str():
            return cell
    if heading.endswith("%"):
        return f"{cell:z.2f}"
    return f"{cell:z.3f}".rstrip("0").rstrip(".")


def _git(*arguments: str) -> str:
    command = ("git", *arguments)
    return subprocess.check_output(command, cwd=ROOT, text=True, stderr=subprocess.DEVNULL).strip()


def _write_whole(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f"{path.name}.part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)
