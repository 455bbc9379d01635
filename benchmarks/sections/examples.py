"""The example plants with default options, against the best plans of long runs."""

from functools import partial

from benchmarks import examples
from benchmarks.bench import SEEDS, Bench
from benchmarks.section import Case, Row, Section, figure, quality

SECONDS = 20


def _measure(name: str, bench: Bench) -> Row:
    runs = bench.seeded(examples.path(name), SECONDS)
    late = (sum(order["late"] > 0 for order in run.document["orders"]) for run in runs)
    return {
        "Batches": runs[0].batches,
        "Late orders": figure(late, digits=1),
        **quality(runs, examples.BEST_KNOWN[name]),
    }


EXAMPLES = Section(
    "examples",
    "Plant",
    lambda _: [Case(n, len(SEEDS) * SECONDS, partial(_measure, n)) for n in examples.BEST_KNOWN],
)
