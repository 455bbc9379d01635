"""Random hourly plants together with their best plan on whole hours."""

from contextlib import suppress
from functools import cache
from random import Random

import hfsdsl
from hfsdsl.planning.options import Options
from hfsdsl.planning.planner import refuse_unplannable
from hfsdsl.plant.ir import Feature
from tests.support.plants.hourly.draw import RULES
from tests.support.plants.hourly.writer import hourly_plant
from tests.support.plants.known_plants import Known
from tests.support.reference.hourly.clock import Unsettled
from tests.support.reference.hourly.search import hourly_optimum


@cache
def known_hourly(
    seed,
    always=(),
    among=tuple(RULES),
    *,
    feasible=None,
    accept=None,
    batching="fewest",
    effort=1500,
):
    """The first plant of a seed's series that brute force settles quickly, and as asked.

    It has the rules of `always`, and up to five more from `among`.
    """
    random = Random(f"{seed} {always}")
    wanted = {feature for feature in Feature if feature.name.lower() in always}
    for _ in range(1000):
        more = random.sample(among, min(random.randint(0, 5), len(among)))
        text = hourly_plant(random, {*always, *more})
        with suppress(Unsettled, hfsdsl.PlantError):
            plant = hfsdsl.loads(text)
            refuse_unplannable(plant, Options())
            if wanted <= plant.features and (accept is None or accept(plant)):
                best = hourly_optimum(plant, effort, batching)
                if feasible in (None, best is not None):
                    return Known(text, plant, best, batching)
    raise LookupError("no such plant")
