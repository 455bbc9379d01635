"""Model II's rules that look at the clock: waits, shifts, opening hours and stops."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from hfsdsl.algebra.linear import ONE, Linear, total
from hfsdsl.algebra.model import Interval, Origin
from hfsdsl.models.jobs import Frame, Visit, because

Stretch = tuple[int, int]


def keep_within(
    frame: Frame, interval: Interval, stretches: Sequence[Stretch], when: Linear, origin: Origin
) -> list[Linear]:
    """Where `when` holds, the interval lies in one stretch of ticks. Returns which."""
    model = frame.model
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


def between(frame: Frame, start: int, end: int | None, stops: Iterable[Stretch]) -> list[Stretch]:
    """The stretches of ticks that some stops leave free. The arguments are seconds."""
    grid = frame.grid
    last = frame.horizon if end is None else min(grid.down(end), frame.horizon)
    stretches, free = [], grid.up(start)
    for first, after in sorted(stops):
        if first <= frame.calendar_until and grid.down(first) < last:
            stretches.append((free, grid.down(first)))
            free = max(free, grid.up(after))
    return [(first, after) for first, after in (*stretches, (free, last)) if first <= after]


def opening_hours(frame: Frame) -> None:
    """Equations 29 to 31, on the release; and `down`, for batches and for setups."""
    for name, visits in frame.holders.items():
        frame.pulse()
        unit = frame.plant.units[name]
        until, now = unit.available_until, frame.problem.now
        stops = [(window.start, window.end) for window in unit.down if window.end >= now]
        origin = because("down", name, unit.down[0].span if unit.down else None)
        for visit in visits:
            if until:
                in_time = visit.release <= frame.grid.down(until.seconds)
                frame.model.add(in_time, because("until", name, until.span), when=[visit.on[name]])
            if not stops:
                continue
            stay = visit.stay
            if visit.kept:  # where it stood before the replan is not ours to judge
                stay = Interval(visit.name, Linear(constant=frame.grid.down(now)), visit.release)
            stretches = between(frame, min(now, 0), None, stops)
            keep_within(frame, stay, stretches, visit.on[name], origin)
            if (setup := visit.changeovers.get(name)) and setup.interval:
                keep_within(frame, setup.interval, stretches, setup.happens, origin)


def within_shift(frame: Frame) -> None:
    last = min(frame.calendar_until, frame.horizon * frame.grid.tick)
    stages = [stage for stage in frame.plant.stages if stage.within_shift]
    ends = [turn.end for turn in frame.plant.calendar.turns(0, last)] if stages else []
    stretches = between(frame, 0, None, [(end, end) for end in ends])
    for visit in frame.visits():
        if visit.stage.within_shift and ends and not visit.kept:
            origin = because("within shift", visit.stage.name, visit.stage.within_shift)
            keep_within(frame, visit.work, stretches, visit.present, origin)


def waits(frame: Frame) -> None:
    model, grid = frame.model, frame.grid
    for job in frame.jobs:
        frame.pulse()
        for visit, following in pairwise(job.visits):
            least = visit.stage.wait_at_least.get(visit.product)
            most = visit.stage.wait_at_most.get(visit.product)
            if not least and not most:
                continue
            goes_on = visit.present - visit.is_last
            wait, is_exact = _clock_wait(frame, visit, following)
            if least:
                origin = because("wait at least", visit.name, least.span)
                model.add(wait >= grid.up(least.seconds), origin, when=[goes_on, is_exact])
            if most:
                origin = because("wait at most", visit.name, most.span)
                model.add(wait <= grid.down(most.seconds), origin, when=[goes_on])
                working = following.start - visit.end
                if frame.plant.calendar.shifts:  # implied, and far tighter
                    model.add(working <= grid.down(most.seconds), origin, when=[goes_on])


def _clock_wait(frame: Frame, visit: Visit, following: Visit) -> tuple[Linear, Linear]:
    """The wait with the pauses in it, and whether it ends early enough for all to be counted."""
    wait = following.start - visit.end
    calendar = frame.plant.calendar
    if not calendar.shifts:
        return wait, ONE
    assert frame.grid.tick == 1
    first = frame.model.bounds(visit.end)[0]
    last = max(min(frame.calendar_until, frame.horizon), first)
    pauses = list(calendar.pauses(first - 1, last))
    # A start at a pause comes after it, and an end before it; but nothing ends before minute 0.
    to_start, is_late = _paused(frame, following.name, following.start, pauses, last)
    end_pauses = [(at + bool(at), length) for at, length in pauses]
    to_end, _ = _paused(frame, f"{visit.name} end", visit.end, end_pauses, last + 1)
    return wait + to_start - to_end, 1 - is_late


def _paused(
    frame: Frame, name: str, time: Linear, pauses: Sequence[tuple[int, int]], last: int
) -> tuple[Linear, Linear]:
    """The length of the pauses at or before a time, and whether that time is after `last`."""
    cuts = [frame.model.bounds(time)[0], *(at for at, _ in pauses), last + 1, frame.horizon + 1]
    stretches = [(start, end - 1) for start, end in pairwise(cuts)]
    chosen = keep_within(frame, Interval(name, time, time), stretches, ONE, Origin("clock"))
    passed = [0, *accumulate(length for _, length in pauses)]
    lengths = zip([*passed, passed[-1]], chosen, strict=True)
    return total(length * choice for length, choice in lengths), chosen[-1]
