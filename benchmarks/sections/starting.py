"""What a run costs before it plans: start-up, and the first run after installing."""

import sys
from functools import partial

from benchmarks import cosmetics
from benchmarks.bench import PROGRAM, SEEDS, Bench
from benchmarks.section import Case, Row, Section, figure, quality, wall

REPEATS, COLD_SECONDS = 9, 5


def _check(bench: Bench) -> Row:
    commands = (
        (*PROGRAM, "check", str(cosmetics.path("day1"))),
        (sys.executable, "-c", "import lark"),
    )
    turns = [[bench.process(*command).seconds for command in commands] for _ in range(REPEATS)]
    return {
        "check ms": figure((1000 * check for check, _ in turns), digits=0),
        "import lark ms": figure((1000 * lark for _, lark in turns), digits=0),
        "Ratio": figure((check / lark for check, lark in turns), digits=1),
    }


def _cold(name: str, bench: Bench) -> Row:
    home = bench.folder / f"empty-home-{name}"
    home.mkdir(exist_ok=True)
    best = cosmetics.BEST_KNOWN[name]
    env = {"HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}
    runs = bench.seeded(cosmetics.path(name), COLD_SECONDS, reached=best, env=env)
    return quality(runs, best) | wall(runs)


CHECK = Section("check", "Demand", lambda _: [Case("day1", 8, _check)])
COLD = Section(
    "cold",
    "Demand",
    lambda _: [
        Case(name, len(SEEDS) * COLD_SECONDS, partial(_cold, name)) for name in ("day1", "month")
    ],
)
