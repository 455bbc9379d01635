"""When people are there for work in some hours. An absence counts only while that work advances."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, groupby, pairwise

from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.time.stretches import Stretch, between
from hfsdsl.plant.calendar import Hours, Period


def absences(context: ModelContext, pools: Iterable[str], name: str, hours: Hours) -> list[Period]:
    """When someone is there for none of these pools, within the model's calendar."""
    plant = context.plant
    for pool in (pool for pool in pools if name in plant.pools[pool].members):
        hours = hours.without(plant.availability.presence(pool, name))
    return list(hours.periods(0, context.calendar_end))


def stays(
    context: ModelContext, pools: Iterable[str], name: str, hours: Hours, *, to_start: bool = False
) -> list[Stretch]:
    """The stretches in which someone can see work through, or start work of no length."""
    calendar, until = context.plant.calendar, context.plant.operators[name].available_until
    stops = [
        (start - (to_start and calendar.pauses_at(start)), end)
        for start, end in absences(context, pools, name, hours)
        if not until or start < until.seconds
    ]
    leaves = (until.latest_start if to_start else until.seconds) if until else None
    return between(context, context.problem.operator_from(name), leaves, stops)


def booked_attention(
    context: ModelContext, pools: Iterable[str], name: str, hours: Hours, step: Fraction
) -> Counter[Stretch]:
    """The steps of attention that earlier work takes from someone who is there."""
    taken: Counter[Stretch] = Counter()
    booked = [duty for duty in context.problem.booked if duty.operator == name]
    for first, last in stays(context, pools, name, hours) if booked else ():
        for duty in booked:
            start, end = context.grid.up(duty.start), context.grid.down(duty.end)
            if max(start, first) < min(end, last):
                taken[max(start, first), min(end, last)] += int(duty.share / step)
    return taken


def missing_heads(
    context: ModelContext, pools: Sequence[str], members: Collection[str], hours: Hours, first: int
) -> Counter[Stretch]:
    """How many people are absent from a tick on, as layers that are as long as they can be."""
    gaps: Counter[Stretch] = Counter()
    for name in members:
        gone = first
        for start, end in (*stays(context, pools, name, hours), (context.horizon,) * 2):
            gaps[gone, start] += start > gone
            gone = max(gone, end)
    if context.plant.has_instant_steps:  # such a step can have both who leaves and who comes
        return +gaps
    changes: Counter[int] = Counter()
    for (start, end), heads in (+gaps).items():
        changes.update({start: heads, end: -heads})
    cuts, tick = sorted(changes), context.grid.tick
    levels = zip(pairwise(cuts), accumulate(changes[cut] for cut in cuts), strict=False)
    counts = [
        (start, end, n) for (start, end), n in levels if hours.between(start * tick, end * tick)
    ]
    layers: Counter[Stretch] = Counter()
    for layer in range(max((count for _, _, count in counts), default=0)):
        for is_absent, run in groupby(counts, key=lambda each: each[2] > layer):
            if is_absent and (parts := list(run)):
                layers[parts[0][0], parts[-1][1]] += 1
    return layers
