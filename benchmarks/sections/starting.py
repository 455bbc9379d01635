"""What a run costs before it plans: start-up, and the first run after installing."""

import sys
from functools import partial
from statistics import median

from benchmarks import cosmetics
from benchmarks.bench import PROGRAM, Bench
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
    home = bench.folder / f"empty-home-{name}"
    home.mkdir(exist_ok=True)
    best = cosmetics.BEST_KNOWN[name]
    env = {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}
    run = bench.solve(cosmetics.path(name), COLD_SECONDS, reached=best, env=env)
    allowed = 1.1 * COLD_SECONDS * bench.time_scale + 2
    return {
        "Above best %": above(run.objective, best),
        "Wall s": round(run.seconds, 1),
        "Goal met": run.objective is not None and run.seconds <= allowed,
    }


CHECK = Section("check", "Demand", lambda _: [Case("day1", 8, _check)])
COLD = Section(
    "cold",
    "Demand",
    lambda _: [Case(name, COLD_SECONDS + 2, partial(_cold, name)) for name in ("day1", "month")],
)
