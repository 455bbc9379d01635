"""Where each path ends for a product that has no route, found without listing the paths."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from hfsdsl.plant.ir import Plant, Stage, Unit
from hfsdsl.plant.routes import next_units, sizes
from hfsdsl.plant.source import Span
from hfsdsl.verify.wording import listed, mass


@dataclass(frozen=True)
class DeadEnd:
    reason: str
    span: Span | None


def dead_ends(plant: Plant, product: str, *, needs_mass: bool) -> list[DeadEnd]:
    firsts = [plant.units[name] for name in next_units(plant, product, None) if name]
    if not firsts:
        return [_no_start(plant, product)]
    ends = []
    # A lighter batch fits wherever a heavier one does, so only the lightest matters.
    arriving: dict[str, set[Fraction | None]] = defaultdict(set)
    for unit in firsts:
        for size in sizes(unit, product):
            if size:
                arriving[unit.name].add(size.low)
            elif not needs_mass and not unit.time[product].per_amount:
                arriving[unit.name].add(None)
    if unsized := [unit for unit in firsts if unit.name not in arriving]:
        names = listed((unit.name for unit in unsized), "or")
        reason = f"{product} can start in {names}, but no `capacity` there gives the batch a mass"
        ends.append(DeadEnd(reason, unsized[0].span))
    stuck: dict[tuple[str, str], list[Unit]] = defaultdict(list)
    for unit in plant.units.values():
        for kg in _lightest(arriving[unit.name]):
            ahead = (plant.units[name] for name in next_units(plant, product, unit.name) if name)
            onward = [other for other in ahead if not _refusal(other, product, kg)]
            for other in onward:
                arriving[other.name].add(kg)
            if not onward:
                stuck[unit.stage, why_stuck(plant, unit, product, kg)].append(unit)
    for (stage, why), units in stuck.items():
        names = listed((unit.name for unit in units), "or")
        ends.append(DeadEnd(f"{product} can get to {stage} in {names}, but {why}", units[0].span))
    return ends


def why_stuck(plant: Plant, unit: Unit, product: str, kg: Fraction | None) -> str:
    """Why no unit can take a batch from this one."""
    stages = list(_within_reach(plant, product, plant.stage_index[unit.stage] + 1))
    names = (name for stage in stages for name in stage.units)
    linked = [name for name in names if unit.feeds is None or name in unit.feeds]
    stage_names = listed((stage.name for stage in stages), "or")
    if not linked:
        return f"{unit.name} is connected to no unit in {stage_names}"
    refusing: dict[str, list[str]] = defaultdict(list)
    for name in linked:
        refusing[_refusal(plant.units[name], product, kg) or "cannot pass it on"].append(name)
    reasons = listed(
        f"{listed(names)}, {'which' if len(names) == 1 else 'each of which'} {refusal}"
        for refusal, names in refusing.items()
    )
    if unit.feeds is None:
        return f"{stage_names} has only {reasons}"
    return f"{unit.name} is connected only to {reasons}"


def _no_start(plant: Plant, product: str) -> DeadEnd:
    stages = list(_within_reach(plant, product, 0))
    if not stages:
        return DeadEnd(f"{product} skips every stage", None)
    names = listed((stage.name for stage in stages), "or")
    return DeadEnd(f"no unit in {names} accepts {product} and has a `time` for it", stages[-1].span)


def _within_reach(plant: Plant, product: str, first: int) -> Iterator[Stage]:
    for stage in plant.stages[first:]:
        if product not in stage.skip:
            yield stage
            if not stage.optional:
                return


def _lightest(masses: set[Fraction | None]) -> list[Fraction | None]:
    lightest: list[Fraction | None] = [*sorted(filter(None, masses))[:1]]
    return [*lightest, None] if None in masses else lightest


def _refusal(unit: Unit, product: str, kg: Fraction | None) -> str | None:
    if product not in unit.time:
        return "does not accept it"
    if kg is None:
        return "needs a mass for its `time`" if unit.time[product].per_amount else None
    capacity = unit.capacity.get(product, kg)
    return f"takes {mass(capacity)} at most, not {mass(kg)}" if capacity < kg else None
