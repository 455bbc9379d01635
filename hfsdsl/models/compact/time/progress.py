"""Work that advances only in some hours, and so may stand still between its start and its end.

Past the model's calendar, work takes at least its length and may take any longer. Every real plan
thus remains a solution, with the same times.
"""

from collections.abc import Sequence
from itertools import pairwise

from hfsdsl.algebra.linear import ONE, ZERO, Linear
from hfsdsl.algebra.model import Interval
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.time.stretches import Location, last_tick, locate
from hfsdsl.models.compact.variables import Progress, Visit
from hfsdsl.plant.calendar import Hours


def begin(
    context: ModelContext, name: str, start: Linear, opens: Hours, runs: Hours, when: Linear
) -> Progress:
    """Where `when` holds, work starts in the hours `opens`, which lie within `runs`."""
    if opens.is_whole:
        return Progress(runs, when, ZERO)
    location = locate(context, name, start, opens.periods(0, context.calendar_end), when)
    return Progress(runs, when, _closed_before(context, location, runs))


def advance(
    context: ModelContext,
    interval: Interval,
    length: Linear,
    progress: Sequence[Progress],
    may_be_empty: bool,
) -> None:
    """The interval ends when the work that began with it has advanced for a length."""
    is_in_doubt = may_be_empty and _may_stand_still(progress)
    _advance(context, interval, length, progress, last_tick(context, interval, is_in_doubt))


def after_first(
    context: ModelContext,
    name: str,
    visit: Visit,
    part: Linear,
    progress: Sequence[Progress],
    may_be_empty: bool,
) -> Linear:
    """When a first part of a step is done."""
    if not _may_stand_still(progress):
        return visit.start + part
    done = context.time(name, context.model.bounds(visit.start)[0])
    advance(context, Interval(name, visit.start, done), part, progress, may_be_empty)
    context.model.add(done + visit.length - part <= visit.end, because("time", name))
    return done


def before_last(
    context: ModelContext, name: str, visit: Visit, part: Linear, progress: Sequence[Progress]
) -> Linear:
    """When a last part of a step begins. It has a length if the step has."""
    if not _may_stand_still(progress):
        return visit.end - part
    begins = context.time(name, context.model.bounds(visit.start)[0])
    _advance(context, Interval(name, visit.start, begins), visit.length - part, progress, begins)
    context.model.add(begins + part <= visit.end, because("time", name))
    return begins


def passed(context: ModelContext, name: str, time: Linear, hours: Hours) -> Linear:
    """How much of some hours lies before any time. None count past the model's calendar."""
    model, grid, end = context.model, context.grid, context.calendar_end
    edges = sorted({0, end, *(edge for period in hours.periods(0, end) for edge in period)})
    location = locate(context, name, time, pairwise(edges), ONE)
    is_open = location.value(lambda at: at < end and hours.first_open(at) == at)
    whole = context.whole_times
    own = model.integer(name, 0, grid.down(hours.passed(end)), integral=whole)
    origin = because("hours", name)
    at_least = location.value(lambda at: grid.down(hours.passed(at)))
    at_most = time - _closed_before(context, location, hours)
    model.add(own >= at_least, origin)
    model.add(own <= at_most, origin)
    model.add(own <= at_least, origin, when=[1 - is_open])
    model.add(own >= at_most, origin, when=[is_open])
    return own


def _advance(
    context: ModelContext,
    interval: Interval,
    length: Linear,
    progress: Sequence[Progress],
    moment: Linear,
) -> None:
    """`moment` is the one that tells on which side of a standstill the interval ends."""
    model, origin = context.model, because("hours", interval.name)
    standstill, is_late = ZERO, ZERO
    for each in (each for each in progress if not each.runs.is_whole):
        periods = each.runs.periods(0, context.calendar_end)
        location = locate(context, f"{interval.name} end", moment, periods, each.when)
        standstill += _closed_before(context, location, each.runs) - each.closed_before
        is_late += location.is_late
    elapsed = interval.end - interval.start
    if not _may_stand_still(progress):
        model.add(elapsed.equals(length), origin)
        return
    model.add(elapsed >= length, origin)
    model.add(elapsed >= length + standstill, origin)
    model.add(elapsed <= length + standstill, origin, when=[1 - is_late])


def _closed_before(context: ModelContext, location: Location, hours: Hours) -> Linear:
    return location.value(lambda at: context.grid.down(at - hours.passed(at)))


def _may_stand_still(progress: Sequence[Progress]) -> bool:
    return not all(each.runs.is_whole for each in progress)
