"""Seeded plants of 3 to 5 batches, as text, small enough for `brute_force.optimum`.

Every order has a route, but many plants have no plan.
`python -m tests.support.plants.random_plants 7` prints the plant of seed 7.
"""

import sys
from itertools import pairwise
from math import log2, prod
from random import Random

import hfsdsl
from tests.support.plants.plant_writer import RULES, PlantWriter
from tests.support.reference.batch_choices import batch_sets

PAPER_RULES = ("opening", "last", "named", "balanced", "crew range")
MOST_BATCHES = 5
MOST_DIFFICULTY = 25


def random_plant(seed, *, always=(), never=(), batching="fewest", most_batches=MOST_BATCHES):
    """Each of `RULES` is in or out by chance, unless it is named.

    The limit on batches holds for the given batching.
    """
    assert {*always, *never} <= set(RULES)
    random = Random(seed)
    share = random.choice((0.15, 0.3, 0.5))
    rules = {rule for rule in RULES if random.random() < share} - set(never) | set(always)
    return _first_small(lambda: PlantWriter(random, rules).text(), batching, most_batches)


def paper_plant(seed):
    """Reactors, optional tanks and packers, as the paper's formulation takes them."""
    random = Random(seed)
    return _first_small(lambda: _paper_text(random), "fewest", 4)


def _first_small(write, batching, most_batches):
    while True:
        text = write()
        plant = hfsdsl.loads(text)
        sets = [batch_sets(plant, order, batching) for order in plant.orders]
        if not all(sets):
            continue
        batches = sum(max(map(len, choices)) for choices in sets)
        if 3 <= batches <= most_batches and _difficulty(plant, sets, batches) <= MOST_DIFFICULTY:
            return text


def _difficulty(plant, sets, batches):
    """Grows about as the logarithm of the plans that brute force must try."""
    longest = (max(choices, key=len) for choices in sets)
    units = [plant.units[name] for one in longest for choice in one for name in choice.units]
    crews = sum(bool(unit.crew) + bool(unit.setup_crew) for unit in units)
    return 2 * batches + len(units) + crews / 2 + log2(prod(map(len, sets)))


def _paper_text(random):
    rules = {rule for rule in PAPER_RULES if random.random() < 0.5}
    writer = PlantWriter(random, rules | {"masses", "crews", "setups", "repeat"})
    pick = random.choice

    def stage(head, names, hold, own):
        blocks = [
            writer.block(f"equipment {name}", [*own(), *setups(), *writer.state()])
            for name in names
        ]
        return writer.block(f"stage {head}", [*hold, "repeat setup 10%", *blocks])

    def setups():
        return [f"setup {writer.minutes(1, 4)}", f"setup {writer.minutes(1, 4)} after A"]

    def reactor():
        times = [f"time {writer.minutes(2, 8)} for {product}" for product in writer.products]
        return [f"capacity {pick((4, 6, 8))} kg", *times, "crew 1 of mixers"]

    def packer():
        time = f"time 40 min + {pick((2, 5))} min/kg - {pick((1.2, 10))} min/operator"
        return [time, f"crew {'1..2' if 'crew range' in rules else pick('12')} of packers"]

    piped = ["hold until next ends"]
    layers = [["R1", "R2"][: pick((1, 2, 2))], ["S1"], ["P1", "P2"][: pick((1, 2, 2))]]
    links = [f"connect {', '.join(a)} -> {', '.join(b)}" for a, b in pairwise(layers)]
    links += [f"connect {name} -> {pick(layers[2])}" for name in layers[0] if writer.maybe(0.8)]
    lines = [
        f"products {', '.join(writer.products)}",
        writer.pool("mixers", ("Ana", "Bo")),
        writer.pool("packers", ("Cy", "Di", "Ed")),
        stage("mixing", layers[0], piped, reactor),
        stage("storage optional", layers[1], piped, lambda: ["time 10 min + 1 min/kg"]),
        stage("packing", layers[2], [], packer),
        *links,
        writer.block("demand", [f"{name} {random.randint(2, 10)} kg" for name in writer.products]),
        "minimize makespan + max(release[mixing]) + 0.001 * (sum(end[mixing]) + sum(end[packing]))"
        " + 0.00001 * sum(release[mixing])",
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    print(random_plant(int(sys.argv[1])), end="")
