"""A sweep on one worker and on two. Each scenario runs to its proof, so the work is the same."""

import json
from functools import partial
from random import Random

from benchmarks.bench import PROGRAM, SEEDS, Bench, Failure
from benchmarks.instances import Instance, plant_text
from benchmarks.section import Case, Row, Section, figure

SCENARIOS, JOBS, STAGES = 8, 6, 4
SECONDS_FOR_EACH = 120


def _plant() -> str:
    """A random flow shop, and a last stage whose time is varied."""
    random = Random(0)
    times = tuple(tuple(random.randint(1, 99) for _ in range(STAGES)) for _ in range(JOBS))
    shop = plant_text(Instance("hybrid", "drawn", (1,) * STAGES, times, (), published=0))
    return f"{shop}let pack = 1\nstage packing {{ equipment P {{ time pack * 1 min }} }}\n"


def _seconds(engine: str, seed: int, bench: Bench) -> tuple[float, float]:
    """On one worker, and on two."""
    command = (*PROGRAM, "sweep", str(bench.plant("sweep", _plant())), "--json")
    flags = (
        *(f"--vary=pack=31..{30 + SCENARIOS}", f"--engine={engine}", "--threads=1"),
        *("--search=off", f"--seed={seed}", f"--time-limit={SECONDS_FOR_EACH}"),
    )
    one, two = (
        bench.process(*command, *flags, f"--workers={count}", seconds=SCENARIOS * SECONDS_FOR_EACH)
        for count in (1, 2)
    )
    found = [
        [(each["status"], each["objective"]) for each in json.loads(run.out)["scenarios"]]
        for run in (one, two)
    ]
    if found[0] != found[1] or {status for status, _ in found[0]} != {"optimal"}:
        raise Failure("the two sweeps did not prove the same optima")
    return one.seconds, two.seconds


def _measure(engine: str, bench: Bench) -> Row:
    pairs = [_seconds(engine, seed, bench) for seed in SEEDS]
    return {
        "1 worker s": figure((one for one, _ in pairs), digits=1),
        "2 workers s": figure((two for _, two in pairs), digits=1),
        "Ratio": figure((two / one for one, two in pairs), digits=2),
    }


SWEEP = Section(
    "sweep",
    "--engine",
    lambda _: [Case(engine, 100, partial(_measure, engine)) for engine in ("local", "dask")],
)
