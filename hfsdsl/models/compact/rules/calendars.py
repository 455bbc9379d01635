"""Model II's rules that look at the clock: waits, shifts, opening hours and stops."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Interval, Origin
from hfsdsl.models.compact.variables import ModelContext, Visit, because
from hfsdsl.plant.ir import Hold, Limit

Stretch = tuple[int, int]
Latest = Callable[[Limit], int]  # the last second that a limit allows to an end, or to a start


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


def opening_hours(context: ModelContext) -> None:
    """Equations 29 to 31, on the release; and `down`, for batches and for setups."""
    following = {visit: after for job in context.jobs for visit, after in pairwise(job.visits)}
    for name, visits in context.holders.items():
        context.pulse()
        unit = context.plant.units[name]
        for visit in visits:
            on = visit.on[name]
            _keep_open(context, name, visit, visit.stay, on, lambda limit: limit.seconds)
            if unit.closes_in_pause and context.plant.may_release_after_pause(name):
                starts = _starts_within(context, name, visit, following.get(visit))
                _keep_open(context, name, visit, starts, on, lambda limit: limit.latest_start)
            if unit.down and (setup := visit.changeovers.get(name)) and setup.interval:
                _keep_up(context, name, setup.interval, setup.happens, lambda limit: limit.seconds)


def _keep_open(
    context: ModelContext, unit: str, visit: Visit, taken: Interval, when: Linear, latest: Latest
) -> None:
    if until := context.plant.units[unit].available_until:
        in_time = taken.end <= context.grid.down(latest(until))
        context.model.add(in_time, because("until", unit, until.span), when=[when])
    if visit.kept:  # where it stood before the replan is not ours to judge
        now = Linear(constant=context.grid.down(context.problem.now))
        taken = Interval(taken.name, now, taken.end)
    _keep_up(context, unit, taken, when, latest)


def _keep_up(
    context: ModelContext, unit: str, taken: Interval, when: Linear, latest: Latest
) -> None:
    down, now = context.plant.units[unit].down, context.problem.now
    if stops := [(latest(window.closing), window.end) for window in down if window.end >= now]:
        stretches = between(context, min(now, 0), None, stops)
        keep_within(context, taken, stretches, when, because("down", unit, down[0].span))


def _starts_within(
    context: ModelContext, unit: str, visit: Visit, following: Visit | None
) -> Interval:
    """From a visit's start to the last start that needs its unit: under a `hold`, the next."""
    name = f"{visit.name} starts"
    if following is None or visit.stage.hold is Hold.NONE:
        return Interval(name, visit.start, visit.start)
    last, origin = context.time(f"{visit.name} last start on {unit}"), because("hold", visit.name)
    context.model.add(last >= visit.start, origin)
    context.model.add(last >= following.start, origin, when=[1 - visit.is_last])
    return Interval(name, visit.start, last)


def within_shift(context: ModelContext) -> None:
    last = min(context.calendar_until, context.horizon * context.grid.tick)
    stages = [stage for stage in context.plant.stages if stage.within_shift]
    ends = (
        [worked.end for worked in context.plant.calendar.worked_shifts(0, last)] if stages else []
    )
    stretches = between(context, 0, None, [(end, end) for end in ends])
    for visit in context.visits():
        if visit.stage.within_shift and ends and not visit.kept:
            origin = because("within shift", visit.stage.name, visit.stage.within_shift)
            keep_within(context, visit.work, stretches, visit.present, origin)


def waits(context: ModelContext) -> None:
    model, grid = context.model, context.grid
    for job in context.jobs:
        context.pulse()
        for visit, following in pairwise(job.visits):
            least = visit.stage.wait_at_least.get(visit.product)
            most = visit.stage.wait_at_most.get(visit.product)
            if not least and not most:
                continue
            goes_on = visit.present - visit.is_last
            wait, is_exact = _clock_wait(context, visit, following)
            if least:
                origin = because("wait at least", visit.name, least.span)
                model.add(wait >= grid.up(least.seconds), origin, when=[goes_on, is_exact])
            if most:
                origin = because("wait at most", visit.name, most.span)
                model.add(wait <= grid.down(most.seconds), origin, when=[goes_on])
                working = following.start - visit.end
                if context.plant.calendar.shifts:  # implied, and far tighter
                    model.add(working <= grid.down(most.seconds), origin, when=[goes_on])


def _clock_wait(context: ModelContext, visit: Visit, following: Visit) -> tuple[Linear, Linear]:
    """The wait with the pauses in it, and whether it ends early enough for all to be counted."""
    wait = following.start - visit.end
    calendar = context.plant.calendar
    if not calendar.shifts:
        return wait, ONE
    assert context.grid.tick == 1
    first = context.model.bounds(visit.end)[0]
    last = max(min(context.calendar_until, context.horizon), first)
    pauses = list(calendar.pauses(first - 1, last))
    # A start at a pause comes after it, and an end before it, unless the step has no length.
    to_start, is_late = _paused(context, following.name, following.start, pauses, last)
    end, end_pauses = visit.end + _is_instant(context, visit), [(at + 1, n) for at, n in pauses]
    to_end, _ = _paused(context, f"{visit.name} end", end, end_pauses, last + 1)
    return wait + to_start - to_end, 1 - is_late


def _is_instant(context: ModelContext, visit: Visit) -> Linear:
    if not visit.may_take_no_time:
        return ZERO
    is_instant, origin = context.model.binary(f"{visit.name} instant"), because("time", visit.name)
    context.model.add(visit.length >= 1 - is_instant, origin)
    context.model.add(visit.length <= 0, origin, when=[is_instant])
    return is_instant


def _paused(
    context: ModelContext, name: str, time: Linear, pauses: Sequence[tuple[int, int]], last: int
) -> tuple[Linear, Linear]:
    """The length of the pauses at or before a time, and whether that time is after `last`."""
    earliest, latest = context.model.bounds(time)
    cuts = [earliest, *(at for at, _ in pauses), last + 1, max(latest, context.horizon) + 1]
    stretches = [(start, end - 1) for start, end in pairwise(cuts)]
    chosen = keep_within(context, Interval(name, time, time), stretches, ONE, Origin("clock"))
    passed = [0, *accumulate(length for _, length in pauses)]
    lengths = zip([*passed, passed[-1]], chosen, strict=True)
    return total(length * choice for length, choice in lengths), chosen[-1]
