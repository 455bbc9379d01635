"""The clock time of a step's start or end, as a linear expression."""

from itertools import pairwise

from hfsdsl.algebra.linear import ONE, ZERO, Linear
from hfsdsl.models.compact.time.stretches import last_tick, locate
from hfsdsl.models.compact.variables import ClockTime, ModelContext, Visit


def start_clock(context: ModelContext, visit: Visit) -> ClockTime:
    """A start at a pause comes after it. A visit that is left out tells the next step's start."""
    if visit.kept:
        return _known(context, visit.kept.start_clock(context.plant.calendar))
    if "start" not in visit.clocks:
        visit.clocks["start"] = _on_clock(context, visit.name, visit.start, visit.start, ONE)
    return visit.clocks["start"]


def end_clock(context: ModelContext, visit: Visit) -> ClockTime:
    """An end at a pause comes before it, if the step has a length. It holds for a present visit."""
    if visit.kept:
        return _known(context, visit.kept.end_clock(context.plant.calendar))
    if "end" not in visit.clocks:
        is_in_doubt = visit.may_take_no_time and context.plant.calendar.has_pauses
        last = last_tick(context, visit.work, is_in_doubt)
        visit.clocks["end"] = _on_clock(
            context, f"{visit.name} end", visit.end, last, visit.present
        )
    return visit.clocks["end"]


def _known(context: ModelContext, clock: int) -> ClockTime:
    return ClockTime(Linear(constant=context.grid.down(clock)), ZERO)


def _on_clock(
    context: ModelContext, name: str, time: Linear, moment: Linear, when: Linear
) -> ClockTime:
    """A time, with the pauses at or before a moment added."""
    calendar, end = context.plant.calendar, context.calendar_end
    if not calendar.has_pauses:
        return ClockTime(time, ZERO)
    cuts = [0, *(at for at, _ in calendar.pauses(0, end - 1)), end]
    location = locate(context, f"{name} by the clock", moment, pairwise(cuts), when)
    paused = location.value(lambda at: context.grid.down(calendar.start_clock(at) - at))
    return ClockTime(time + paused, location.is_late)
