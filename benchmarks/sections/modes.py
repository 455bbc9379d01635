"""What each choice of mode buys: rolling or together, and the fewest batches or the best."""

from functools import partial

from benchmarks import cosmetics
from benchmarks.bench import Bench, Run
from benchmarks.section import Case, Row, Section, above

SECONDS = 20


def _days(mode: str, bench: Bench) -> Row:
    run = bench.solve(cosmetics.path("three_days"), SECONDS, f"--days={mode}")
    return {
        "Objective": run.objective,
        "Makespan": run.document["makespan"],
        "Rounds": len(run.document["rounds"]),
        "Wall s": round(run.seconds, 1),
    }


def _batchings(name: str, bench: Bench) -> Row:
    plant = cosmetics.by_makespan(bench, name)
    fewest = bench.solve(plant, SECONDS, "--batching=fewest")
    best = bench.solve(plant, SECONDS, "--batching=best", reached=fewest.objective)
    row: Row = {}
    for mode, run in (("fewest", fewest), ("best", best)):
        row[f"{mode}: makespan"] = run.objective
        row[f"{mode}: batches"] = run.batches
        row[f"{mode}: surplus kg"] = _surplus(run)
    return row | {"Change in makespan %": above(best.objective, fewest.objective)}


def _surplus(run: Run) -> float | None:
    orders = run.document["orders"]
    return sum(order["made_kg"] - order["ordered_kg"] for order in orders) if run.batches else None


ROLLING = Section(
    "rolling",
    "--days",
    lambda _: [Case(mode, SECONDS, partial(_days, mode)) for mode in ("rolling", "together")],
)
BATCHING = Section(
    "batching",
    "Demand",
    lambda _: [Case(name, 2 * SECONDS, partial(_batchings, name)) for name in cosmetics.BEST_KNOWN],
)
