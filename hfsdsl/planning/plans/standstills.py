"""Warns of steps that stand paused for longer than their product may wait next to them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import ceil

from hfsdsl.plant.concepts.links import link
from hfsdsl.plant.ir import Feature, Limit, Plant
from hfsdsl.plant.measure import MINUTE
from hfsdsl.plant.schedule import Batch, Plan, Step
from hfsdsl.plant.source import Diagnostic
from hfsdsl.plant.wording import duration


@dataclass(frozen=True)
class _Standstill:
    """A step that stands paused, and the limit on waiting that the pause passes."""

    batch: Batch
    step: Step
    seconds: int  # on the clock
    limit: Limit


def standstill_warnings(plant: Plant, plan: Plan, now: int | None) -> list[Diagnostic]:
    """One for each stage. The plan keeps the rule, which limits only the wait between steps."""
    by_stage = defaultdict(list)
    for batch in plan if Feature.MOST_LAGS in plant.features else ():
        for found in _standstills(plant, batch):
            if now is None or found.step.end > now:
                by_stage[found.step.stage].append(found)
    return [_warning(plant, found) for found in by_stage.values()]


def _standstills(plant: Plant, batch: Batch) -> Iterator[_Standstill]:
    calendar = plant.calendar
    lags = [
        link(plant, batch.product, step.unit).most if step.unit in plant.units else None
        for step in batch.steps[:-1]
    ]
    for step, around in zip(batch.steps, pairwise([None, *lags, None]), strict=False):
        limit = min(filter(None, around), key=lambda lag: lag.seconds, default=None)
        if limit and step.unit in plant.units:
            start, end = calendar.start_clock(step.start), calendar.end_clock(step.end, step.start)
            periods = plant.availability.on(step.unit).runs.seconds.periods(start, end)
            longest = max(
                (later[0] - earlier[1] for earlier, later in pairwise(periods)), default=0
            )
            if longest > limit.seconds:
                yield _Standstill(batch, step, longest, limit)


def _warning(plant: Plant, found: list[_Standstill]) -> Diagnostic:
    worst = max(found, key=lambda each: each.seconds)
    stage, rule = plant.stage_of(worst.step.unit), " ".join(worst.limit.span.text.split())
    length = duration(ceil(worst.seconds / MINUTE) * MINUTE)
    others = f" (one of {len(found):,} such steps in {stage.name})" if found[1:] else ""
    message = (
        f"{worst.batch.name} stands paused on {worst.step.unit} for {length}{others}, "
        f"though `{rule}` lets it wait less between steps; "
    )
    if stage.within_shift or not plant.availability.has_shifts(worst.step.unit):
        message += "`within shift` does not keep a step clear of a break or a `pause`"
        hint = f"if that harms the product, make {worst.step.unit} `down` for that time"
    else:
        message += "`within shift` keeps a step in one shift"
        hint = f"if that harms the product, add `within shift` to stage {stage.name}"
    return Diagnostic("paused-step", message, worst.limit.span, hint, level="warning")
