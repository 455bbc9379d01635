"""Seeded flow shops with nothing but times, setups and holds."""

from itertools import permutations
from random import Random

import hfsdsl
from hfsdsl.planning.decomposition.lots import problem_of

FREES, BLOCKS, PIPED = "", "hold until next starts", "hold until next ends"


def shop_text(seed, jobs, machines, holds=(), *, setups=False, alike=True, rule=""):
    random, products = Random(seed), [f"J{n}" for n in range(jobs)]

    def times():
        return "; ".join(f"time {random.randint(1, 30)} min for {name}" for name in products)

    lines = [f"products {', '.join(products)}", "operators staff 2"]
    for stage, count in enumerate(machines):
        lines += [f"stage S{stage} {{", *holds[stage : stage + 1], times() if alike else "", rule]
        for one, other in permutations(products if setups else (), 2):
            lines.append(f"setup {random.randint(0, 25)} min from {one} to {other}")
        lines += [f"equipment M{stage}_{n} {{ {'' if alike else times()} }}" for n in range(count)]
        lines.append("}")
    return "\n".join([*lines, "demand {", *(f"{name} 1 batch" for name in products), "}"])


def problem_with(*shape, **rules):
    return problem_of(hfsdsl.loads(shop_text(*shape, **rules)))
