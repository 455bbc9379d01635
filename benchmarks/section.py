"""A section is one table of the performance page, and a case is one of its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from benchmarks.bench import Bench

Cell = str | float | bool | None
Row = dict[str, Cell]  # by heading; a heading that ends in % gets two decimals


@dataclass(frozen=True)
class Case:
    """One row of a table, and how to measure it."""

    name: str
    seconds: float  # the sum of its time limits, or an estimate where it has none
    measure: Callable[[Bench], Row]


@dataclass(frozen=True)
class Section:
    """One table of the performance page, and the cases that fill it."""

    name: str
    first_heading: str
    cases: Callable[[Path], list[Case]]  # given the data directory
    needs_data: bool = False
    averaged: tuple[str, ...] = ()  # headings


def spread(cases: Sequence[Case], count: int | None) -> list[Case]:
    """So many cases, evenly spaced from the first to the last: chosen by place, not by result."""
    if count is None or count >= len(cases):
        return list(cases)
    if count == 1:
        return [cases[len(cases) // 2]]
    return [cases[round(i * (len(cases) - 1) / (count - 1))] for i in range(count)]


def above(value: float | None, reference: float | None) -> float | None:
    """In percent; None where there is no ratio."""
    if value is None or reference is None:
        return None
    if value == reference:
        return 0.0
    return 100 * (value - reference) / reference if reference else None


def at_most(value: float | None, limit: float) -> bool:
    return value is not None and value <= limit
