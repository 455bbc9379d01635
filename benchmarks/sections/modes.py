"""What each choice of mode buys: rolling or together, and the fewest batches or the best."""

from functools import partial

from benchmarks import cosmetics
from benchmarks.bench import SEEDS, Bench
from benchmarks.section import Case, Row, Section, above, figure

SECONDS = 10


def _days(mode: str, bench: Bench) -> Row:
    runs = bench.seeded(cosmetics.path("three_days"), SECONDS, f"--days={mode}")
    return {
        "Objective": figure((run.objective for run in runs), digits=1),
        "Makespan": figure((run.document["makespan"] for run in runs), digits=1),
    }


def _batchings(name: str, bench: Bench) -> Row:
    plant = cosmetics.by_makespan(bench, name)
    fewest = bench.seeded(plant, SECONDS, "--batching=fewest")
    best = bench.seeded(plant, SECONDS, "--batching=best", reached=fewest[0].objective)
    row: Row = {}
    for mode, runs in (("fewest", fewest), ("best", best)):
        row[f"{mode}: makespan"] = figure((run.objective for run in runs), digits=1)
        row[f"{mode}: batches"] = figure((run.batches for run in runs), digits=1)
    changes = (above(new.objective, old.objective) for old, new in zip(fewest, best, strict=True))
    return row | {"Change in makespan %": figure(changes)}


ROLLING = Section(
    "rolling",
    "--days",
    lambda _: [Case(m, len(SEEDS) * SECONDS, partial(_days, m)) for m in ("rolling", "together")],
)
BATCHING = Section(
    "batching",
    "Demand",
    lambda _: [
        Case(name, 2 * len(SEEDS) * SECONDS, partial(_batchings, name))
        for name in ("day2", "day3", "week")
    ],
)
