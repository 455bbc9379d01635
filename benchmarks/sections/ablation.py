"""What each phase, style and special case is worth: a row with it, against that row without it."""

import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from math import sqrt
from pathlib import Path
from statistics import fmean, variance

from benchmarks.ablation.parts import Part, read_parts
from benchmarks.ablation.plants import plant_of
from benchmarks.bench import Bench, Failure, Run
from benchmarks.section import Case, Row, Section

FIGURES: dict[str, Callable[[Run], float | None]] = {
    "objective": lambda run: run.last_level,
    "gap %": lambda run: run.last_gap,
    "seconds": lambda run: run.seconds,
    "-bound": lambda run: run.bound and -run.bound,
    "% unknown": lambda run: 100 * (run.document["status"] == "unknown"),
}


def compared(kept: Sequence[float], left_out: Sequence[float]) -> Row:
    """The two means, and by how many standard errors the second is the worse (Welch's t)."""
    loss = fmean(left_out) - fmean(kept)
    error = sqrt((variance(kept) + variance(left_out)) / len(kept))
    return {
        "With": round(fmean(kept), 1),
        "Without": round(fmean(left_out), 1),
        "t": round(loss / error, 1) if error else "no spread",
    }


def _measure(name: str, part: Part, data: Path, bench: Bench) -> Row:
    plant = plant_of(part.plant, bench, data)
    stage, flags = (["all but the search"], ["--threads=1"]) if part.is_in_search else ([], [])

    def figure(seed: int, left_out: list[str]) -> float:
        folder = bench.folder / f"without {len(left_out)}"
        folder.mkdir(exist_ok=True)
        program = (sys.executable, "-m", "benchmarks.ablation", ",".join(left_out))
        own = replace(bench, folder=folder, program=program)
        run = own.solve(plant, part.seconds, f"--seed={seed}", *flags, *part.flags)
        if (value := FIGURES[part.figure](run)) is None:
            raise Failure(f"a run without {left_out} has no {part.figure}")
        return value

    # The two runs of a seed go side by side or in turn, since a machine's speed drifts.
    with ThreadPoolExecutor(2 if part.is_in_search else 1) as pool:
        seeds, sides = range(1, part.seeds + 1), (stage, [*stage, name])
        pairs = [list(pool.map(partial(figure, seed), sides)) for seed in seeds]
    kept, left_out = zip(*pairs, strict=True)
    return {
        "Plant": " ".join([part.plant, *(f"`{flag}`" for flag in part.flags)]),
        "Runs": f"{part.seeds} × {part.seconds:g} s",
        "Figure": part.figure,
        **compared(kept, left_out),
    }


def _cases(data: Path) -> list[Case]:
    return [
        Case(
            name,
            part.seeds * part.seconds * (1 if part.is_in_search else 2),
            partial(_measure, name, part, data),
        )
        for name, part in read_parts().items()
        if part.plant
    ]


ABLATION = Section("ablation", "Part", _cases, needs_data=True, page="docs/internals/ablation.md")
