"""A binary for each stretch of the calendar in which a moment or an interval may lie."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from hfsdsl.algebra.linear import Linear, total
from hfsdsl.algebra.model import Interval, Origin
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.plant.calendar import Period

Stretch = tuple[int, int]  # in ticks, with both ends


@dataclass(frozen=True)
class Location:
    """The period that a moment lies in. The last stands for all time past the model's calendar."""

    begins: Sequence[int]  # in seconds
    chosen: Sequence[Linear]

    @property
    def is_late(self) -> Linear:
        return self.chosen[-1]

    def value(self, at: Callable[[int], int]) -> Linear:
        """Of a function that is constant in each period."""
        pairs = zip(self.begins, self.chosen, strict=True)
        return total(at(begin) * choice for begin, choice in pairs)


def locate(
    context: ModelContext, name: str, moment: Linear, periods: Iterable[Period], when: Linear
) -> Location:
    """Where `when` holds, a moment lies in one of these periods, or past the calendar's end."""
    grid, end = context.grid, context.calendar_end
    stretches = [(grid.up(first), grid.up(after) - 1) for first, after in periods]
    stretches.append((grid.up(end), context.horizon))
    chosen = keep_within(context, Interval(name, moment, moment), stretches, when, Origin("hours"))
    return Location([first * grid.tick for first, _ in stretches], chosen)


def last_tick(context: ModelContext, interval: Interval, may_be_empty: bool) -> Linear:
    """The last moment that is part of an interval; its start if it has no length."""
    if not may_be_empty:
        return interval.end - 1
    return interval.end - has_length(context, interval)


def has_length(context: ModelContext, interval: Interval) -> Linear:
    """A condition that holds just where the interval ends after it starts."""
    model, origin = context.model, because("time", interval.name)
    lasts = model.binary(f"{interval.name} has a length")
    model.add(interval.end - interval.start >= lasts, origin)
    model.add(interval.end <= interval.start, origin, when=[1 - lasts])
    return lasts


def keep_within(
    context: ModelContext,
    interval: Interval,
    stretches: Sequence[Stretch],
    when: Linear,
    origin: Origin,
) -> list[Linear]:
    """Where `when` holds, the interval lies in one stretch of ticks. Returns which."""
    model = context.model
    earliest, latest = model.bounds(interval.start)[0], model.bounds(interval.end)[1]
    usable = [max(start, earliest) <= min(end, latest) for start, end in stretches]
    if sum(usable) == 1:
        chosen = [when * int(fits) for fits in usable]
    else:
        name = f"{interval.name} {origin.rule} {origin.subject}"
        chosen = [model.integer(f"{name} {n}", 0, int(fits)) for n, fits in enumerate(usable)]
        model.add(total(chosen).equals(when), origin)
    pairs = list(zip(stretches, chosen, strict=True))
    later = total(max(start - earliest, 0) * choice for (start, _), choice in pairs)
    sooner = total(max(latest - end, 0) * choice for (_, end), choice in pairs)
    model.add(interval.start >= earliest + later, origin)
    model.add(interval.end <= latest - sooner, origin)
    return chosen


def between(
    context: ModelContext, start: int, end: int | None, stops: Iterable[Stretch]
) -> list[Stretch]:
    """The stretches of ticks that some stops leave free. The arguments are seconds."""
    grid = context.grid
    last = context.horizon if end is None else min(grid.down(end), context.horizon)
    stretches, free = [], grid.up(start)
    for first, after in sorted(stops):
        if first <= context.calendar_until and grid.down(first) < last:
            stretches.append((free, grid.down(first)))
            free = max(free, grid.up(after))
    return [(first, after) for first, after in (*stretches, (free, last)) if first <= after]
