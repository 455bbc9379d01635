"""What a run costs before it plans: start-up, and compiling the search."""

import sys
from functools import partial
from statistics import median
from time import perf_counter, sleep

from benchmarks import cosmetics
from benchmarks.bench import GRACE_SECONDS, PROGRAM, Bench, Failure
from benchmarks.section import Case, Row, Section, above

REPEATS, MOST_RATIO = 9, 10
COLD_SECONDS = 5


def _check(bench: Bench) -> Row:
    commands = (
        (*PROGRAM, "check", str(cosmetics.path("day1"))),
        (sys.executable, "-c", "import lark"),
    )
    turns = [[bench.process(*command).seconds for command in commands] for _ in range(REPEATS)]
    check, lark = (median(times) for times in zip(*turns, strict=True))
    return {
        "check ms": round(1000 * check),
        "import lark ms": round(1000 * lark),
        "Ratio": round(check / lark, 1),
        "Goal met": check < MOST_RATIO * lark,
    }


def _cold(name: str, bench: Bench) -> Row:
    cache = bench.folder / f"empty-cache-{name}"
    best = cosmetics.BEST_KNOWN[name]
    env = {"XDG_CACHE_HOME": str(cache)}
    started = perf_counter()
    run = bench.solve(cosmetics.path(name), COLD_SECONDS, reached=best, env=env)
    # The compiler outlives the run, and must not disturb the next one.
    while any(cache.rglob("*.claim")) and perf_counter() - started < GRACE_SECONDS:
        sleep(0.1)
    if not any(cache.rglob("*.bin")):
        raise Failure(f"the run compiled nothing into {cache}")
    allowed = 1.1 * COLD_SECONDS * bench.time_scale + 2
    return {
        "Above best %": above(run.objective, best),
        "Wall s": round(run.seconds, 1),
        "Compiled by s": round(perf_counter() - started),
        "Goal met": run.objective is not None and run.seconds <= allowed,
    }


CHECK = Section("check", "Demand", lambda _: [Case("day1", 8, _check)])
COLD = Section(
    "cold",
    "Demand",
    lambda _: [Case(name, COLD_SECONDS + 25, partial(_cold, name)) for name in ("day1", "month")],
)
