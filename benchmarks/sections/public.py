"""The public instances, beside the published values and, for makespan, beside PyJobShop."""

from functools import partial
from pathlib import Path

from benchmarks.bench import SEEDS, Bench, apart
from benchmarks.instances import PUBLISHED, Instance, plant_text, read_family
from benchmarks.peer import FAMILIES, pyjobshop_makespan
from benchmarks.section import ABOVE, GAP, Case, Row, Section, above, figure, quality
from hfsdsl.planning.options import all_cores

PEER_ABOVE, PEER_PUBLISHED = "PyJobShop above best %", "PyJobShop as published %"
# No fast path knows `down`, and no plan lasts until then.
WITHOUT_FAST_PATH = "down M1_1 1000000 min..1000001 min\n"


def _seconds(family: str) -> int:
    return 10 if family == "blocking" else 20


def _ours(instance: Instance, bench: Bench, more: str = "") -> Row:
    plant = bench.plant(instance.family, plant_text(instance) + more)
    runs = bench.seeded(plant, _seconds(instance.family), reached=instance.published)
    return {"Jobs × stages": instance.size, **quality(runs, instance.published)}


def _beside_peer(instance: Instance, bench: Bench) -> Row:
    row, seconds = _ours(instance, bench), _seconds(instance.family) * bench.time_scale
    peers = (apart(pyjobshop_makespan, instance, seconds, all_cores(), seed) for seed in SEEDS)
    row[PEER_ABOVE] = figure(above(peer, instance.published) for peer in peers)
    if instance.peer_published:
        row[PEER_PUBLISHED] = above(instance.peer_published, instance.published)
    return row


def _cases(family: str, data: Path) -> list[Case]:
    measure, programs = (_beside_peer, 2) if family in FAMILIES else (_ours, 1)
    return [
        Case(instance.name, programs * len(SEEDS) * _seconds(family), partial(measure, instance))
        for instance in read_family(data, family)
    ]


def _general(data: Path) -> list[Case]:
    first = read_family(data, "hybrid")[0]
    measure = partial(_ours, first, more=WITHOUT_FAST_PATH)
    return [Case(first.name, len(SEEDS) * _seconds("hybrid"), measure)]


def _section(family: str) -> Section:
    averaged = (ABOVE, GAP, PEER_ABOVE, PEER_PUBLISHED)
    return Section(family, "File", partial(_cases, family), needs_data=True, averaged=averaged)


PUBLIC = [*map(_section, PUBLISHED), Section("general", "File", _general, needs_data=True)]
