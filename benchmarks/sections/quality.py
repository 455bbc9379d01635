"""How good plans and bounds are on the cosmetics line."""

from functools import partial

from benchmarks import cosmetics
from benchmarks.bench import SEEDS, Bench, apart
from benchmarks.section import Case, Row, Section, above, figure, quality, wall

PAPER = ("--solver=scip", "--formulation=paper", "--search=off")
DAY_SECONDS, SECONDS = 5, 20
DRAWN = {f"drawn {seed}": seed for seed in (1, 2, 3)}
TOO_TIGHT = 520  # minutes; day 1 needs 534.2


def _day(name: str, bench: Bench) -> Row:
    plant, best = cosmetics.path(name), cosmetics.BEST_KNOWN[name]
    if name in DRAWN:
        plant = bench.plant("drawn", apart(cosmetics.random_day, DRAWN[name]))
    ours, paper = (bench.seeded(plant, DAY_SECONDS, *flags, reached=best) for flags in ((), PAPER))
    return {
        "Batches": ours[0].batches,
        **quality(ours, best),
        "Paper's model above best %": figure(above(run.objective, best) for run in paper),
    }


def _week(name: str, bench: Bench) -> Row:
    best = cosmetics.BEST_KNOWN[name]
    runs = bench.seeded(cosmetics.path(name), SECONDS, reached=best)
    return {"Batches": runs[0].batches, **quality(runs, best), **wall(runs)}


def _proof(name: str, bench: Bench) -> Row:
    row: Row = {}
    for solver in ("scip", "cpsat"):
        best = cosmetics.BEST_KNOWN[name]
        runs = bench.seeded(cosmetics.path(name), SECONDS, f"--solver={solver}", reached=best)
        row[f"{solver} gap %"] = figure(run.proven_gap for run in runs)
        row[f"{solver} s"] = figure((run.seconds for run in runs), digits=1)
    return row


def _refutation(bench: Bench) -> Row:
    runs = bench.seeded(cosmetics.with_deadlines(bench, "day1", TOO_TIGHT), SECONDS)
    proven = sum(run.document["status"] == "infeasible" for run in runs)
    seconds = figure((run.document["rounds"][0]["seconds"] for run in runs), digits=1)
    return {"scip gap %": f"infeasible in {proven} of {len(runs)}", "scip s": seconds}


DAYS = Section(
    "days",
    "Demand",
    lambda _: [
        Case(name, 2 * len(SEEDS) * DAY_SECONDS, partial(_day, name))
        for name in (*cosmetics.DAYS, *DRAWN)
    ],
)
WEEKS = Section(
    "weeks",
    "Demand",
    lambda _: [Case(n, len(SEEDS) * SECONDS, partial(_week, n)) for n in ("week", "month")],
)
PROOF = Section(
    "proof",
    "Demand",
    lambda _: [
        *(Case(day, 2 * len(SEEDS) * SECONDS, partial(_proof, day)) for day in cosmetics.DAYS),
        Case(f"day1, all deadlines at {TOO_TIGHT} min", len(SEEDS) * SECONDS, _refutation),
    ],
)
