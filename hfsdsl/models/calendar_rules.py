"""Model II's rules that look at the clock: waits, shifts, opening hours and stops."""

from collections.abc import Callable, Iterable, Sequence
from itertools import accumulate, pairwise

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Interval, Origin
from hfsdsl.models.jobs import Frame, Visit, because
from hfsdsl.plant.ir import Hold, Limit

Stretch = tuple[int, int]
Latest = Callable[[Limit], int]  # the last second that a limit allows to an end, or to a start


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
    following = {visit: after for job in frame.jobs for visit, after in pairwise(job.visits)}
    for name, visits in frame.holders.items():
        frame.pulse()
        unit = frame.plant.units[name]
        for visit in visits:
            on = visit.on[name]
            _keep_open(frame, name, visit, visit.stay, on, lambda limit: limit.seconds)
            if unit.closes_in_pause and frame.plant.may_release_after_pause(name):
                starts = _starts_within(frame, name, visit, following.get(visit))
                _keep_open(frame, name, visit, starts, on, lambda limit: limit.latest_start)
            if unit.down and (setup := visit.changeovers.get(name)) and setup.interval:
                _keep_up(frame, name, setup.interval, setup.happens, lambda limit: limit.seconds)


def _keep_open(
    frame: Frame, unit: str, visit: Visit, taken: Interval, when: Linear, latest: Latest
) -> None:
    if until := frame.plant.units[unit].available_until:
        in_time = taken.end <= frame.grid.down(latest(until))
        frame.model.add(in_time, because("until", unit, until.span), when=[when])
    if visit.kept:  # where it stood before the replan is not ours to judge
        now = Linear(constant=frame.grid.down(frame.problem.now))
        taken = Interval(taken.name, now, taken.end)
    _keep_up(frame, unit, taken, when, latest)


def _keep_up(frame: Frame, unit: str, taken: Interval, when: Linear, latest: Latest) -> None:
    down, now = frame.plant.units[unit].down, frame.problem.now
    if stops := [(latest(window.closing), window.end) for window in down if window.end >= now]:
        stretches = between(frame, min(now, 0), None, stops)
        keep_within(frame, taken, stretches, when, because("down", unit, down[0].span))


def _starts_within(frame: Frame, unit: str, visit: Visit, following: Visit | None) -> Interval:
    """From a visit's start to the last start that needs its unit: under a `hold`, the next."""
    name = f"{visit.name} starts"
    if following is None or visit.stage.hold is Hold.NONE:
        return Interval(name, visit.start, visit.start)
    last, origin = frame.time(f"{visit.name} last start on {unit}"), because("hold", visit.name)
    frame.model.add(last >= visit.start, origin)
    frame.model.add(last >= following.start, origin, when=[1 - visit.is_last])
    return Interval(name, visit.start, last)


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
    # A start at a pause comes after it, and an end before it, unless the step has no length.
    to_start, is_late = _paused(frame, following.name, following.start, pauses, last)
    end, end_pauses = visit.end + _is_instant(frame, visit), [(at + 1, n) for at, n in pauses]
    to_end, _ = _paused(frame, f"{visit.name} end", end, end_pauses, last + 1)
    return wait + to_start - to_end, 1 - is_late


def _is_instant(frame: Frame, visit: Visit) -> Linear:
    if not visit.may_take_no_time:
        return ZERO
    is_instant, origin = frame.model.binary(f"{visit.name} instant"), because("time", visit.name)
    frame.model.add(visit.length >= 1 - is_instant, origin)
    frame.model.add(visit.length <= 0, origin, when=[is_instant])
    return is_instant


def _paused(
    frame: Frame, name: str, time: Linear, pauses: Sequence[tuple[int, int]], last: int
) -> tuple[Linear, Linear]:
    """The length of the pauses at or before a time, and whether that time is after `last`."""
    earliest, latest = frame.model.bounds(time)
    cuts = [earliest, *(at for at, _ in pauses), last + 1, max(latest, frame.horizon) + 1]
    stretches = [(start, end - 1) for start, end in pairwise(cuts)]
    chosen = keep_within(frame, Interval(name, time, time), stretches, ONE, Origin("clock"))
    passed = [0, *accumulate(length for _, length in pauses)]
    lengths = zip([*passed, passed[-1]], chosen, strict=True)
    return total(length * choice for length, choice in lengths), chosen[-1]
