"""A stage's and a unit's rules in a few words, for the summary and the layout drawing."""

from collections.abc import Iterator, Mapping

from hfsdsl.plant.ir import Hold, Limit, Plant, Stage, Unit
from hfsdsl.reports.formatting.text import duration, listed, mass, number


def stage_rules(stage: Stage) -> Iterator[str]:
    if stage.optional:
        yield "optional"
    if stage.hold is not Hold.NONE:
        yield f"hold {stage.hold.value}"
    if stage.skip:
        yield f"skipped by {listed(sorted(stage.skip), 2)}"
    if stage.wait_at_least:
        yield f"wait at least {_waits(stage.wait_at_least)}"
    if stage.wait_at_most:
        yield f"wait at most {_waits(stage.wait_at_most)}"
    if stage.within_shift:
        yield "within shift"


def accepted(plant: Plant, unit: Unit) -> str:
    if len(unit.time) == len(plant.products):
        return "all"
    return f"{len(unit.time)} of {len(plant.products)}"


def capacity(unit: Unit) -> str:
    if not unit.capacity:
        return ""
    least, most = min(unit.capacity.values()), max(unit.capacity.values())
    text = mass(most) if least == most else f"{number(least)}-{mass(most)}"
    if unit.fill:
        text += f", fill {number(unit.fill[0] * 100)}-{number(unit.fill[1] * 100)}%"
    return text


def crew_size(unit: Unit) -> str:
    if unit.crew is None:
        return ""
    crew = unit.crew
    size = str(crew.most) if crew.fewest == crew.most else f"{crew.fewest}-{crew.most}"
    return f"{size} of {crew.pool}"


def _waits(limits: Mapping[str, Limit]) -> str:
    seconds = [limit.seconds for limit in limits.values()]
    least, most = duration(min(seconds)), duration(max(seconds))
    return least if least == most else f"{least} to {most}"
