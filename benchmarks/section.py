"""A section is one table of the performance page, and a case is one of its rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from benchmarks.bench import Bench, Failure, Run

Figure = list[float]  # the mean and the worst of several runs
Cell = str | float | Figure | None
Row = dict[str, Cell]  # by heading; a heading that ends in % gets two decimals

ABOVE, NOISE, GAP, WALL = "Above best %", "Noise %", "Proven gap %", "Wall s"


@dataclass(frozen=True)
class Case:
    """One row of a table, and how to measure it."""

    name: str
    seconds: float  # the sum of its time limits, or an estimate where it has none
    measure: Callable[[Bench], Row]


@dataclass(frozen=True)
class Section:
    """One table."""

    name: str
    first_heading: str
    cases: Callable[[Path], list[Case]]  # given the data directory
    needs_data: bool = False
    averaged: tuple[str, ...] = ()  # headings
    page: str = "docs/performance.md"


def spread(cases: Sequence[Case], count: int | None) -> list[Case]:
    """So many cases, evenly spaced from the first to the last: chosen by place, not by result."""
    if count is None or count >= len(cases):
        return list(cases)
    if count == 1:
        return [cases[len(cases) // 2]]
    return [cases[round(i * (len(cases) - 1) / (count - 1))] for i in range(count)]


def figure(values: Iterable[float | None], digits: int = 3) -> Figure | None:
    """Higher is worse. None if a run has no value: leaving it out would flatter the rest."""
    given = list(values)
    known = [value for value in given if value is not None]
    if len(known) < len(given):
        return None
    return [round(fmean(known), digits), round(max(known), digits)]


def above(value: float | None, reference: float | None) -> float | None:
    """In percent; None where there is no ratio."""
    if value is None or reference is None:
        return None
    if value == reference:
        return 0.0
    return 100 * (value - reference) / reference if reference else None


def quality(runs: Sequence[Run], best: float) -> Row:
    """How near the runs came to the best known value of the last level, and what they proved."""
    if any(run.last_gap is not None and run.document["bound"][-1] > best + 0.001 for run in runs):
        raise Failure(f"a bound is above the best known plan, {best}")
    excess = [above(run.last_level, best) for run in runs]
    known = [each for each in excess if each is not None]
    return {
        "Best known": best,
        ABOVE: figure(excess),
        NOISE: max(known) - min(known) if len(known) == len(runs) else None,
        GAP: figure(run.last_gap for run in runs),
    }


def wall(runs: Sequence[Run]) -> Row:
    return {WALL: figure((run.seconds for run in runs), digits=1)}
