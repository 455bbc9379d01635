"""The cosmetics line, a reconstruction: its plants, their best known values, and more demands."""

import re
from pathlib import Path
from random import Random

import hfsdsl
from benchmarks.bench import PLANTS, Bench
from hfsdsl.planning.decomposition.lots import problem_of

FOLDER = PLANTS / "cosmetics"
DAYS = ("day1", "day2", "day3")
BATCHES_IN_A_DAY = 11

# From long runs. They stay fixed, so that tables can be compared over time.
BEST_KNOWN = {
    "day1": 1030.867,
    "day2": 1219.887,
    "day3": 937.852,
    "drawn 1": 1177.634,
    "drawn 2": 1633.738,
    "drawn 3": 1335.949,
    "week": 3125.7,
    "month": 11820.0,
}


def path(name: str) -> Path:
    return FOLDER / f"{name}.plant"


def by_makespan(bench: Bench, name: str) -> Path:
    return bench.plant(name, f"{_include(name)}\nminimize makespan\n")


def with_deadlines(bench: Bench, name: str, minutes: int) -> Path:
    lines = [f"{order} deadline {minutes} min" for order in orders(name)]
    return bench.plant("deadlines", with_demand(lines))


def months(bench: Bench, count: int) -> Path:
    """The month's orders, so many times over in one block."""
    lines = orders("month") * count
    return bench.plant(f"months{count}", f"{with_demand(lines)}minimize makespan\n")


def random_day(seed: int) -> str:
    """The text of the first demand drawn that takes 11 batches, like the paper's days."""
    random, products = Random(seed), hfsdsl.load(path("day1")).products
    while True:
        chosen = random.sample(products, random.randint(6, len(products)))
        text = with_demand([f"{product} {100 * random.randint(5, 60)} kg" for product in chosen])
        if problem_of(hfsdsl.loads(text)).batch_count == BATCHES_IN_A_DAY:
            return text


def orders(name: str) -> list[str]:
    return re.findall(r"^ *\w+ +\d+ kg$", path(name).read_text(encoding="utf-8"), re.MULTILINE)


def with_demand(lines: list[str]) -> str:
    return "\n".join([_include("line"), "demand 2026-03-02 {", *lines, "}", ""])


def _include(name: str) -> str:
    quoted = str(path(name)).replace('"', '""')
    return f'include "{quoted}"'
