"""A sweep on one worker and on two. Each scenario runs to its proof, so the work is the same."""

import json
from functools import partial
from random import Random

from benchmarks.bench import PROGRAM, Bench, Failure
from benchmarks.instances import Instance, plant_text
from benchmarks.section import Case, Row, Section

SCENARIOS, JOBS, STAGES = 16, 6, 4
SECONDS_FOR_EACH, GOAL = 120, 1.7


def _plant() -> str:
    """A random flow shop, and a last stage whose time is varied."""
    random = Random(0)
    times = tuple(tuple(random.randint(1, 99) for _ in range(STAGES)) for _ in range(JOBS))
    shop = plant_text(Instance("hybrid", "drawn", (1,) * STAGES, times, (), published=0))
    return f"{shop}let pack = 1\nstage packing {{ equipment P {{ time pack * 1 min }} }}\n"


def _measure(engine: str, bench: Bench) -> Row:
    command = (*PROGRAM, "sweep", str(bench.plant("sweep", _plant())), "--json")
    flags = (
        *(f"--vary=pack=31..{30 + SCENARIOS}", f"--engine={engine}", "--threads=1"),
        *("--search=off", f"--time-limit={SECONDS_FOR_EACH}"),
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
    return {
        "1 worker s": round(one.seconds, 1),
        "2 workers s": round(two.seconds, 1),
        "Speed-up": round(one.seconds / two.seconds, 2),
        "Goal met": one.seconds >= GOAL * two.seconds,
    }


SWEEP = Section(
    "sweep",
    "--engine",
    lambda _: [Case(engine, 100, partial(_measure, engine)) for engine in ("local", "dask")],
)
