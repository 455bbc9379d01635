"""Time and memory on ten months' orders, against one month's."""

from pathlib import Path
from threading import Event
from time import monotonic, perf_counter

import hfsdsl
from benchmarks import cosmetics
from benchmarks.bench import Bench, Failure, apart
from benchmarks.section import Case, Row, Section

MONTHS, SECONDS, REPEATS = 10, 60, 3
MOST_MEGABYTES, MOST_GROWTH = 2000, 15


def phase_seconds(path: Path) -> list[float]:
    """For reading, the first plan and checking: each the quickest of a few runs."""
    runs = [_phases(path) for _ in range(REPEATS)]
    return [min(times) for times in zip(*runs, strict=True)]


def _phases(path: Path) -> tuple[float, float, float]:
    from hfsdsl.planning.decomposition.lots import problem_of
    from hfsdsl.search.construction import first_plan
    from hfsdsl.verify.checker import violations

    started = perf_counter()
    plant = hfsdsl.load(path)
    read = perf_counter()
    plan = first_plan(problem_of(plant), seed=0, deadline=monotonic() + SECONDS, stop=Event())
    planned = perf_counter()
    if plan is None or violations(plant, plan):
        raise Failure(f"{path.name} got no valid first plan")
    return read - started, planned - read, perf_counter() - planned


def _measure(bench: Bench) -> Row:
    one, many = (cosmetics.months(bench, count) for count in (1, MONTHS))
    small, large = (apart(phase_seconds, plant) for plant in (one, many))
    growth = sum(large) / sum(small)
    run = bench.solve(many, SECONDS)
    is_whole = run.objective is not None and run.bound is not None
    phases = zip(("Reading", "First plan", "Checking"), large, small, strict=True)
    return {
        "Batches": run.batches,
        "Makespan": run.objective,
        "Bound": run.bound,
        "Wall s": round(run.seconds, 1),
        "Peak MB": round(run.megabytes),
        **{f"{phase} ×": round(longer / shorter, 1) for phase, longer, shorter in phases},
        "All three ×": round(growth, 1),
        "Goal met": is_whole and run.megabytes < MOST_MEGABYTES and growth <= MOST_GROWTH,
    }


SCALE = Section("scale", "Demand", lambda _: [Case(f"{MONTHS} months", SECONDS + 20, _measure)])
