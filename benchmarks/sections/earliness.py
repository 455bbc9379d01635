"""Least earliness under deadlines, on one stage of unlike units with a setup for each pair."""

from functools import partial
from itertools import permutations
from random import Random

from benchmarks.bench import SEEDS, Bench
from benchmarks.section import Case, Row, Section, quality

SECONDS, UNITS = 20, 4
# By the number of orders. Proven by dynamic programming over each unit's sets of orders, and by
# trying every way to part the orders into such sets.
OPTIMA = {15: 1665, 20: 1144, 25: 2605}


def plant_text(orders: int) -> str:
    """Each order suits two or three units, and is due at its deadline."""
    random, products = Random(orders), [f"P{number}" for number in range(1, orders + 1)]
    suits = {product: random.sample(range(UNITS), random.choice((2, 2, 3))) for product in products}
    lines = [f"products {', '.join(products)}", "stage extruding {"]
    for unit in range(UNITS):
        own = [product for product in products if unit in suits[product]]
        lines += [f"equipment E{unit + 1} {{"]
        lines += [f"time {random.randint(60, 360)} min for {product}" for product in own]
        pairs = permutations(own, 2)
        lines += [f"setup {random.randint(10, 90)} min from {a} to {b}" for a, b in pairs]
        lines += ["}"]
    lines += ["}", "demand {"]
    for product in products:
        date = 60 * random.randint(orders // 2, orders + 5)
        lines += [f"{product} 1 batch due {date} min deadline {date} min"]
    return "\n".join([*lines, "}", "minimize earliness", ""])


def _measure(orders: int, bench: Bench) -> Row:
    plant = bench.plant("earliness", plant_text(orders))
    return quality(bench.seeded(plant, SECONDS, reached=OPTIMA[orders]), OPTIMA[orders])


EARLINESS = Section(
    "earliness",
    "Orders",
    lambda _: [Case(str(n), len(SEEDS) * SECONDS, partial(_measure, n)) for n in OPTIMA],
)
