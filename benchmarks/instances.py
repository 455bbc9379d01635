"""The public flow shop instances: reading their files, and saying them in the plant language."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, permutations
from pathlib import Path

# Each family, and the column of its values.csv that results are set against.
PUBLISHED = {"hybrid": "cp_optimizer_3600s"} | dict.fromkeys(
    ("blocking", "setups", "no-wait", "flow-time", "tardiness", "factories"), "best_known"
)
PEER = "pyjobshop_ortools_900s"

Matrix = tuple[tuple[int, ...], ...]


class DataError(Exception):
    """The data directory is not as docs/performance.md describes it."""


@dataclass(frozen=True)
class Instance:
    """Times are minutes. The objective is the makespan, unless the family names another."""

    family: str
    name: str
    machines: tuple[int, ...]  # in each stage
    times: Matrix  # by job and stage
    setups: tuple[Matrix, ...]  # by stage, earlier job and later job; empty if there are none
    published: int  # a value that somebody reached
    dues: tuple[int, ...] = ()  # by job
    peer_published: int | None = None  # by PyJobShop's authors

    @property
    def is_blocking(self) -> bool:
        return self.family == "blocking"

    @property
    def size(self) -> str:
        return f"{len(self.times)} × {len(self.machines)}"


def read_family(data: Path, family: str) -> list[Instance]:
    """The instances that the family's values.csv lists, in its order."""
    table, column = data / family / "values.csv", PUBLISHED[family]
    try:
        with table.open(encoding="utf-8-sig", newline="") as file:
            rows = list(csv.DictReader(file))
        values = {row["instance"]: int(row[column]) for row in rows}
        peers = {row["instance"]: int(row[PEER]) for row in rows if row.get(PEER)}
    except OSError as error:
        raise DataError(f"cannot read {table}: {error.strerror}") from error
    except (KeyError, TypeError, ValueError) as error:
        form = f"UTF-8 with commas, the header 'instance,{column}' and whole numbers"
        raise DataError(f"{table} must be {form}") from error
    if not values:
        raise DataError(f"{table} lists no instance")
    return [
        replace(read(table.with_name(name), family, value), peer_published=peers.get(name))
        for name, value in values.items()
    ]


def read(path: Path, family: str, published: int) -> Instance:
    numbers = _numbers(path)

    def matrix(rows: int, columns: int) -> Matrix:
        found = tuple(tuple(islice(numbers, columns)) for _ in range(rows))
        if not found or not columns or len(found[-1]) < columns:
            raise DataError(f"{path} has too few numbers for a {family} instance")
        return found

    jobs, stages = matrix(1, 2)[0]
    machines = matrix(1, stages)[0] if family == "hybrid" else (1,) * stages
    if family == "factories":
        machines = matrix(1, 1)[0] * stages
    dues = matrix(1, jobs)[0] if family == "tardiness" else ()
    times = matrix(jobs, stages)
    setups = tuple(matrix(jobs, jobs) for _ in machines) if family == "setups" else ()
    if next(numbers, None) is not None:
        raise DataError(f"{path} has too many numbers for a {family} instance")
    return Instance(family, path.stem, machines, times, setups, published, dues)


def plant_text(instance: Instance) -> str:
    jobs = [f"J{number}" for number in range(1, len(instance.times) + 1)]
    lines = [f'plant "{instance.family} {instance.name}"', f"products {', '.join(jobs)}"]
    for stage in range(len(instance.machines)):
        rules = _stage_rules(instance, stage, jobs)
        lines += [f"stage S{stage + 1} {{", *(f"  {rule}" for rule in rules), "}"]
    stages = len(instance.machines)
    for line in range(1, instance.machines[0] + 1) if instance.family == "factories" else ():
        lines += [f"connect M{stage}_{line} -> M{stage + 1}_{line}" for stage in range(1, stages)]
    dues = [f" due {due} min" for due in instance.dues] or [""] * len(jobs)
    orders = (f"  {job} 1 batch{due}" for job, due in zip(jobs, dues, strict=True))
    objectives = {"flow-time": f"sum(end[S{stages}])", "tardiness": "tardiness"}
    objective = objectives.get(instance.family, "makespan")
    return "\n".join([*lines, "demand {", *orders, "}", f"minimize {objective}", ""])


def _stage_rules(instance: Instance, stage: int, jobs: list[str]) -> Iterator[str]:
    units = (f"M{stage + 1}_{number + 1}" for number in range(instance.machines[stage]))
    yield f"equipment {', '.join(units)}"
    if instance.is_blocking and stage + 1 < len(instance.machines):
        yield "hold until next starts"
    if instance.family == "no-wait" and stage + 1 < len(instance.machines):
        yield "wait at most 0 min"
    for job, times in zip(jobs, instance.times, strict=True):
        yield f"time {times[stage]} min for {job}"
    for earlier, later in permutations(range(len(jobs)), 2) if instance.setups else ():
        minutes = instance.setups[stage][earlier][later]
        yield f"setup {minutes} min from {jobs[earlier]} to {jobs[later]}"


def _numbers(path: Path) -> Iterator[int]:
    try:
        words = path.read_text(encoding="utf-8-sig", errors="replace").split()
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from error
    for word in words:
        if not word.isdecimal():
            raise DataError(f"{path} holds {word!r}, which is not a whole number")
    return map(int, words)
