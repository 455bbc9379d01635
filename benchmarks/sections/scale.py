"""Time and memory as the orders grow tenfold, and what a very large plant gets in its time."""

import re
import resource
from contextlib import suppress
from functools import partial
from pathlib import Path
from time import perf_counter

import hfsdsl
from benchmarks import cosmetics, examples
from benchmarks.bench import RSS_BYTES, SEEDS, Bench, Failure, apart
from benchmarks.section import GAP, Case, Row, Section, above, figure, wall

TIMES, FIRST_PLAN_SECONDS = 10, 120
SHORT_SECONDS, REPORT_SECONDS, LONG_SECONDS = 5, 10, 20


def first_plan_cost(path: Path, seed: int) -> tuple[int, float, float]:
    """Its batches, the seconds from the file to a checked plan, and the peak megabytes."""
    from hfsdsl.planning.options import Options
    from hfsdsl.planning.planner import find_any

    options = Options(seed=seed, time_limit=FIRST_PLAN_SECONDS)
    find_any(hfsdsl.load(examples.path("flow_shop")), options)  # so that imports do not count
    started = perf_counter()
    schedule = find_any(hfsdsl.load(path), options)
    if not schedule.has_plan:
        raise Failure(f"{path.name} got no first plan")
    return len(schedule.batches), perf_counter() - started, _peak_megabytes()


def _peak_megabytes() -> float:
    """Linux's own count comes first, since the portable one starts from the parent's size."""
    with suppress(OSError):
        if found := re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text()):
            return int(found[1]) * RSS_BYTES / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * RSS_BYTES / 1e6


def _growth(name: str, bench: Bench) -> Row:
    def plant(count: int) -> Path:
        if name == "month":
            return cosmetics.months(bench, count)
        return apart(examples.repeated, bench, name, count)

    one, many = plant(1), plant(TIMES)
    pairs = [[apart(first_plan_cost, path, seed) for path in (one, many)] for seed in SEEDS]
    return {
        "Batches": f"{pairs[0][0][0]} → {pairs[0][1][0]}",
        "First plan s": figure((first[1] for first, _ in pairs), digits=2),
        "Time ×": figure((second[1] / first[1] for first, second in pairs), digits=1),
        "Peak MB": figure((first[2] for first, _ in pairs), digits=0),
        "Memory ×": figure((second[2] / first[2] for first, second in pairs), digits=1),
    }


def _large(bench: Bench) -> Row:
    plant = cosmetics.months(bench, TIMES)
    short, long = (bench.seeded(plant, seconds) for seconds in (SHORT_SECONDS, LONG_SECONDS))
    files = (f"--output={bench.folder / name}" for name in ("plan.html", "plan.xlsx"))
    written = bench.seeded(plant, REPORT_SECONDS, *files)
    return {
        "Batches": long[0].batches,
        "Makespan": figure((run.objective for run in long), digits=0),
        GAP: figure(run.proven_gap for run in long),
        "Peak MB": figure((run.megabytes for run in long), digits=0),
        "After 5 s, above that %": figure(
            above(early.objective, late.objective) for early, late in zip(short, long, strict=True)
        ),
        "With reports, wall s": wall(written)["Wall s"],
    }


SCALE = Section(
    "scale",
    "Plant",
    lambda _: [Case(name, 30, partial(_growth, name)) for name in ("month", *examples.PERIOD_DAYS)],
)
LARGE = Section(
    "large",
    "Demand",
    lambda _: [
        Case(
            f"{TIMES} months", len(SEEDS) * (SHORT_SECONDS + REPORT_SECONDS + LONG_SECONDS), _large
        )
    ],
)
