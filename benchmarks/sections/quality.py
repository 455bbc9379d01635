"""How good plans and bounds are on the cosmetics line, beside the paper's formulation."""

from functools import partial

from benchmarks import cosmetics
from benchmarks.bench import Bench, Run, apart
from benchmarks.section import Case, Row, Section, above, at_most

PAPER = ("--solver=scip", "--formulation=paper", "--search=off")
DAY_SECONDS, REFERENCE_SECONDS, LONG_SECONDS, PROOF_SECONDS = 5, 30, 20, 100
SEEDS = (1, 2, 3)


def _row(ours: Run, paper: Run, best: float | None, goal: float) -> Row:
    return {
        "Batches": ours.batches,
        "Best known": best,
        "hfsdsl": ours.objective,
        "Above best %": above(ours.objective, best),
        "Its bound": ours.bound,
        "Paper's model": paper.objective,
        "Wall s": round(ours.seconds, 1),
        "Goal met": at_most(above(ours.objective, best), goal),
    }


def _known(name: str, seconds: float, goal: float, bench: Bench) -> Row:
    plant, best = cosmetics.path(name), cosmetics.BEST_KNOWN[name]
    ours, paper = (bench.solve(plant, seconds, *flags, reached=best) for flags in ((), PAPER))
    return _row(ours, paper, best, goal)


def _drawn(seed: int, bench: Bench) -> Row:
    plant = bench.plant("drawn", apart(cosmetics.random_day, seed))
    long = bench.solve(plant, REFERENCE_SECONDS, "--solver=cpsat", "--seed=1")
    ours, paper = (
        bench.solve(plant, DAY_SECONDS, *flags, reached=long.objective) for flags in ((), PAPER)
    )
    found = [run.objective for run in (long, ours, paper) if run.objective is not None]
    return _row(ours, paper, min(found, default=None), goal=0.1)


def _proof(name: str, bench: Bench) -> Row:
    cpsat, scip, paper = (
        bench.solve(cosmetics.path(name), PROOF_SECONDS, *flags, reached=cosmetics.BEST_KNOWN[name])
        for flags in (["--solver=cpsat"], ["--solver=scip"], PAPER)
    )
    return {
        "cpsat gap %": cpsat.proven_gap,
        "cpsat s": round(cpsat.seconds, 1),
        "scip gap %": scip.proven_gap,
        "scip s": round(scip.seconds, 1),
        "Paper's model": paper.objective,
        "Its gap %": paper.proven_gap,
        "Goal met": at_most(cpsat.proven_gap, 1) and at_most(scip.proven_gap, 12.5),
    }


DAYS = Section(
    "days",
    "Demand",
    lambda _: [
        *(Case(d, 2 * DAY_SECONDS, partial(_known, d, DAY_SECONDS, 0.1)) for d in cosmetics.DAYS),
        *(
            Case(f"drawn {seed}", 2 * DAY_SECONDS + REFERENCE_SECONDS, partial(_drawn, seed))
            for seed in SEEDS
        ),
    ],
)
WEEKS = Section(
    "weeks",
    "Demand",
    lambda _: [
        Case(name, 2 * LONG_SECONDS, partial(_known, name, LONG_SECONDS, 2))
        for name in ("week", "month")
    ],
)
PROOF = Section(
    "proof",
    "Demand",
    lambda _: [Case(day, 3 * PROOF_SECONDS, partial(_proof, day)) for day in cosmetics.DAYS],
)
