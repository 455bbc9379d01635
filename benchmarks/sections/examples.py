"""The example plants with default options, against a long run on CP-SAT."""

from functools import partial
from pathlib import Path

from benchmarks.bench import PLANTS, Bench
from benchmarks.section import Case, Row, Section, above, at_most

SECONDS, REFERENCE_SECONDS, GOAL = 20, 300, 3
NAMES = ("ice_cream", "pharma", "flow_shop")


def _measure(plant: Path, bench: Bench) -> Row:
    long = bench.solve(plant, REFERENCE_SECONDS, "--solver=cpsat")
    ours = bench.solve(plant, SECONDS, reached=long.objective)
    excess = [above(*pair) for pair in zip(ours.levels, long.levels, strict=False)]
    return {
        "Batches": ours.batches,
        "Default options": _levels(ours.levels),
        "Long run": _levels(long.levels),
        "Above, by level %": ", ".join("–" if e is None else f"{e:z.2f}" for e in excess) or None,
        "Goal met": _is_near(excess) if long.levels else bool(ours.levels),
    }


def _is_near(excess: list[float | None]) -> bool:
    """A level counts until an earlier one is better than the long run's."""
    for level in excess:
        if not at_most(level, GOAL):
            return False
        if level is not None and level < 0:
            break
    return bool(excess)


def _levels(values: list[float]) -> str | None:
    return ", ".join(f"{round(value, 2):.10g}" for value in values) or None


EXAMPLES = Section(
    "examples",
    "Plant",
    lambda _: [
        Case(name, SECONDS + REFERENCE_SECONDS, partial(_measure, PLANTS / f"{name}.plant"))
        for name in NAMES
    ],
)
