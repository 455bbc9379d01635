"""Where each path ends for a product that has no route, found without listing the paths."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from hfsdsl.plant.concepts.routes import from_each_minimum, next_units, sizes
from hfsdsl.plant.ir import Measure, Plant, Stage, Unit
from hfsdsl.plant.source import Span
from hfsdsl.plant.wording import amount, listed


@dataclass(frozen=True)
class DeadEnd:
    """Why a path goes no further, and the statement that stops it."""

    reason: str
    span: Span | None


def dead_ends(plant: Plant, product: str, *, needs_amount: bool) -> list[DeadEnd]:
    """Why a product has no route: each place at which its paths end."""
    firsts = [plant.units[name] for name in next_units(plant, product, None) if name]
    if not firsts:
        return [_no_start(plant, product)]
    ends, unsized = [], []
    arriving: dict[str, set[Fraction | None]] = defaultdict(set)
    for unit in firsts:
        amounts = _amounts(plant, unit, product)
        arriving[unit.name] = {a for a in amounts if not _refusal(plant, unit, product, a)}
        if amounts == {None} and (needs_amount or not arriving[unit.name]):
            unsized.append(unit)
            arriving[unit.name].clear()
        elif not arriving[unit.name]:
            why = _refusal(plant, unit, product, max(filter(None, amounts)))
            ends.append(DeadEnd(f"{product} can start in {unit.name}, which {why}", unit.span))
    if unsized:
        names, what = listed((unit.name for unit in unsized), "or"), _measure(plant, product)
        reason = f"{product} can start in {names}, but no `capacity` there gives the batch {what}"
        ends.append(DeadEnd(reason, unsized[0].span))
    stuck: dict[tuple[str, str], list[Unit]] = defaultdict(list)
    for unit in (unit for unit in plant.units.values() if arriving[unit.name]):
        amounts, goes_on = arriving[unit.name], False
        ahead = [plant.units[name] for name in next_units(plant, product, unit.name) if name]
        for other in ahead:
            taken = {a for a in amounts if not _refusal(plant, other, product, a)}
            arriving[other.name] |= taken
            goes_on |= bool(taken)
        if not goes_on:
            why = why_stuck(plant, unit, product, _nearest(amounts, ahead, product))
            stuck[unit.stage, why].append(unit)
    for (stage, why), units in stuck.items():
        names = listed((unit.name for unit in units), "or")
        ends.append(DeadEnd(f"{product} can get to {stage} in {names}, but {why}", units[0].span))
    return ends


def why_stuck(plant: Plant, unit: Unit, product: str, batch: Fraction | None) -> str:
    """Why no unit can take a batch from this one."""
    stages = list(_within_reach(plant, product, plant.stage_index[unit.stage] + 1))
    names = (name for stage in stages for name in stage.units)
    linked = [name for name in names if unit.feeds is None or name in unit.feeds]
    stage_names = listed((stage.name for stage in stages), "or")
    if not linked:
        return f"{unit.name} is connected to no unit in {stage_names}"
    refusing: dict[str, list[str]] = defaultdict(list)
    for name in linked:
        refusal = _refusal(plant, plant.units[name], product, batch)
        refusing[refusal or "cannot pass it on"].append(name)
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


def _amounts(plant: Plant, unit: Unit, product: str) -> set[Fraction | None]:
    """Of the batches that start on a unit, those at which the choice of routes can change."""
    parts = (p for size in sizes(unit, product) for p in from_each_minimum(plant, product, size))
    return {each for part in parts for each in ((part.low, part.high) if part else (None,))}


def _nearest(amounts: set[Fraction | None], ahead: list[Unit], product: str) -> Fraction | None:
    """The amount to speak of: the largest if it is still too small for a unit, else the least."""
    known = sorted(filter(None, amounts))
    is_too_small = known and any(known[-1] < unit.minimum.get(product, 0) for unit in ahead)
    return known[-1 if is_too_small else 0] if known else None


def _measure(plant: Plant, product: str) -> str:
    words = {
        Measure.MASS: "a mass",
        Measure.VOLUME: "a volume",
        Measure.COUNT: "a number of pieces",
    }
    return words[plant.measures_of(product).own]


def _refusal(plant: Plant, unit: Unit, product: str, batch: Fraction | None) -> str | None:
    if product not in unit.time:
        return "does not accept it"
    time, least = unit.time[product], unit.minimum.get(product)
    if batch is None:
        rules = {"time": time.per_amount, "loads of": time.load, "minimum": least}
        rule = next((word for word, is_stated in rules.items() if is_stated), None)
        return rule and f"needs {_measure(plant, product)} for its `{rule}`"
    words = partial(amount, plant, product)
    if least and batch < least:
        return f"has a `minimum` of {words(least)}, more than {words(batch)}"
    capacity = unit.capacity.get(product, batch)
    return f"takes {words(capacity)} at most, not {words(batch)}" if capacity < batch else None
