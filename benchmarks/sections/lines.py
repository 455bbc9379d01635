"""The public instances of no-wait lines, flow time, tardiness and parallel lines."""

from functools import partial
from pathlib import Path
from statistics import fmean

from benchmarks.bench import Bench, Failure
from benchmarks.instances import Instance, plant_text, read_family
from benchmarks.section import Case, Row, Section, above

SECONDS, SEEDS = 20, (1, 2, 3)
MEAN, WORST, GAP = "Mean above best known %", "Worst above best known %", "Mean proven gap %"


def _measure(instance: Instance, bench: Bench) -> Row:
    plant, known = bench.plant(instance.family, plant_text(instance)), instance.published
    runs = [bench.solve(plant, SECONDS, f"--seed={seed}", reached=known) for seed in SEEDS]
    values = [run.objective for run in runs if run.objective is not None]
    if len(values) < len(runs):
        raise Failure("a run found no plan")
    gaps = [run.proven_gap for run in runs if run.proven_gap is not None]
    return {
        "Jobs × stages": instance.size,
        "Best known": known,
        MEAN: above(fmean(values), known),
        WORST: above(max(values), known),
        GAP: fmean(gaps) if len(gaps) == len(runs) else None,
    }


def _cases(family: str, data: Path) -> list[Case]:
    return [
        Case(instance.name, SECONDS * len(SEEDS), partial(_measure, instance))
        for instance in read_family(data, family)
    ]


LINES = [
    Section(family, "File", partial(_cases, family), needs_data=True, averaged=(MEAN, WORST, GAP))
    for family in ("no-wait", "flow-time", "tardiness", "factories")
]
