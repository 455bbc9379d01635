"""The public instances, beside PyJobShop and the published values."""

from functools import partial
from pathlib import Path

from benchmarks.bench import Bench, Run, apart
from benchmarks.instances import Instance, plant_text, read_family
from benchmarks.peer import pyjobshop_makespan
from benchmarks.section import Case, Row, Section, above, at_most
from hfsdsl.planning.options import all_cores

SECONDS = {"hybrid": 20, "blocking": 10, "setups": 20}
ABOVE, PEER_ABOVE = "Above published %", "PyJobShop above published %"


def _measure(instance: Instance, bench: Bench) -> Row:
    published, seconds = instance.published, SECONDS[instance.family]
    plant = bench.plant(instance.family, plant_text(instance))
    ours = bench.solve(plant, seconds, reached=published)
    peer = apart(pyjobshop_makespan, instance, seconds * bench.time_scale, all_cores())
    # The rest of the goal for hybrid shops is about their mean.
    verdict = "Ahead of PyJobShop" if instance.family == "hybrid" else "Goal met"
    return {
        "Jobs × stages": instance.size,
        "Published": published,
        "hfsdsl": ours.objective,
        "Its bound": ours.bound,
        "PyJobShop": peer,
        ABOVE: above(ours.objective, published),
        PEER_ABOVE: above(peer, published),
        verdict: _meets_goal(instance, ours, peer),
    }


def _meets_goal(instance: Instance, ours: Run, peer: float | None) -> bool:
    if ours.objective is None:
        return False
    excess = above(ours.objective, instance.published)
    match instance.family:
        case "hybrid":
            return peer is None or ours.objective < peer
        case "blocking":
            return at_most(excess, 0.5) and (peer is None or ours.objective <= peer)
    return at_most(excess, 1)


def _cases(family: str, data: Path) -> list[Case]:
    return [
        Case(instance.name, 2 * SECONDS[family], partial(_measure, instance))
        for instance in read_family(data, family)
    ]


HYBRID, BLOCKING, SETUPS = (
    Section(family, "File", partial(_cases, family), needs_data=True, averaged=(ABOVE, PEER_ABOVE))
    for family in SECONDS
)
