"""The plants of the ablation: those of other sections, and variants that call on a rare part."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from benchmarks import cosmetics, examples
from benchmarks.bench import Bench, Failure, apart
from benchmarks.instances import Instance, plant_text, read_family
from benchmarks.sections.due_dates import PLAN_SECONDS, dated_orders
from benchmarks.sections.public import WITHOUT_FAST_PATH


@cache
def plant_of(name: str, bench: Bench, data: Path) -> Path:
    """A name is a plant's own, or that and a variant's, as in "week, dated" or "hybrid/1"."""
    base, _, variant = name.partition(", ")
    if "/" in base:
        text = PUBLIC_VARIANTS[variant](_instance(data, *base.split("/")))
    elif variant:
        text = VARIANTS[variant](bench, base)
    else:
        return examples.path(base) if base in examples.BEST_KNOWN else cosmetics.path(base)
    return bench.plant(re.sub(r"\W+", "-", name), text)


def _instance(data: Path, family: str, name: str) -> Instance:
    for instance in read_family(data, family):
        if instance.name == name:
            return instance
    raise Failure(f"{data / family / 'values.csv'} does not list the file {name}")


def _text(path: Path) -> str:
    return path.read_text(encoding="utf-8")


def _dated(bench: Bench, name: str, slack: int = 0) -> str:
    return apart(dated_orders, cosmetics.orders(name), slack, PLAN_SECONDS * bench.time_scale)


def _just_in_time(bench: Bench, name: str) -> str:
    return _dated(bench, name, slack=40).replace(
        "minimize tardiness", "minimize tardiness then earliness"
    )


def _quick_crews(_: Bench, name: str) -> str:
    """Packers are plenty, and each saves ten times as much."""
    line = _text(cosmetics.path("line")).partition("\nminimize")[0]
    line = line.replace("people = 16", "people = 40").replace("1.2 min/op", "12 min/op")
    demand = _text(cosmetics.path(name)).replace('include "line.plant"', "")
    return f"{line}\n{demand}"


def _rushed(_: Bench, name: str) -> str:
    """Each order has a deadline that is too soon for all of them."""
    return cosmetics.with_demand([f"{order} deadline 2600 min" for order in cosmetics.orders(name)])


VARIANTS: dict[str, Callable[[Bench, str], str]] = {
    "makespan": lambda bench, name: _text(cosmetics.by_makespan(bench, name)),
    "ten times": lambda bench, _: _text(cosmetics.months(bench, 10)),
    "dated": _dated,
    "just in time": _just_in_time,
    "quick crews": _quick_crews,
    "rushed": _rushed,
}
PUBLIC_VARIANTS: dict[str, Callable[[Instance], str]] = {
    "": plant_text,
    "no fast path": lambda instance: plant_text(instance) + WITHOUT_FAST_PATH,
    "blocking": lambda instance: plant_text(replace(instance, family="blocking")),
}
