"""Small plants whose numbers span more digits than a solver's tolerances leave it."""

from functools import cache
from random import Random

import hfsdsl
from tests.support.plants.known_plants import Known
from tests.support.reference.brute_force import optimum

PRODUCTS = "ABCD"
STEP_SECONDS = (600, 86_400, 86_400, 604_800, 30_000_000)
WEIGHTS = (
    ("1", "1", "1"),
    ("1000000", "1", "1"),
    ("1000", "1", "0.001"),
    ("999999937", "1000003", "0.007"),  # past 53 bits
    ("1000000000", "0.3333333", "0.000000001"),  # past 64 bits
)
TERMS = ("makespan", "sum(end[pack])", "sum(end[mix])")


@cache
def wide_plant(seed):
    """Long, nearly equal steps and lopsided weights. Some have a `require` that is barely met,
    and some one that is barely missed.
    """
    random = Random(seed)
    weights, length = WEIGHTS[seed % len(WEIGHTS)], random.choice(STEP_SECONDS)

    def times():
        seconds = (random.choice((1, 1, 1, 2)) * length + random.randrange(4) for _ in PRODUCTS)
        return "; ".join(f"time {s} s for {p}" for s, p in zip(seconds, PRODUCTS, strict=True))

    shop = (
        f"products {', '.join(PRODUCTS)}\n"
        f"stage mix {{ equipment M {{ {times()} }} }}\n"
        f"stage pack {{ equipment P {{ {times()} }} }}\n"
        f"demand {{ {'; '.join(f'{product} 1 batch' for product in PRODUCTS)} }}\n"
    )
    terms = random.sample(TERMS, len(TERMS))
    weighted = " + ".join(f"{weight} * {term}" for weight, term in zip(weights, terms, strict=True))
    free = _known(f"{shop}minimize {weighted}\n")
    if seed % 3 == 0:
        return free
    # In billionths of a second, and then scaled down to the numbers that a plant may hold.
    limit = int(free.best.objective[0] * 60 * 10**9) - (seed % 3 == 2)
    whole, part = divmod(limit, 10**21)
    rule = f"({weighted}) / 1000000 / 1000000 <= {whole}.{part:021} / 60"
    return _known(f"{shop}require {rule}\nminimize {terms[1]}\n")


def _known(text):
    plant = hfsdsl.loads(text)
    return Known(text, plant, optimum(plant))
