"""The clock time of a step's start or end, as a linear expression."""

from collections.abc import Sequence
from itertools import pairwise

from hfsdsl.algebra.linear import ONE, ZERO, Linear, total
from hfsdsl.algebra.model import Origin
from hfsdsl.models.compact.arithmetic import all_of
from hfsdsl.models.compact.context import ModelContext
from hfsdsl.models.compact.time.stretches import has_length, last_tick, locate
from hfsdsl.models.compact.variables import ClockTime, Job, Visit


def start_clock(context: ModelContext, visit: Visit) -> ClockTime:
    """A start at a pause comes after it. A visit that is left out tells the next step's start."""
    if visit.kept:
        return known_clock(context, visit.kept.start_clock(context.plant.calendar))
    if "start" not in visit.clocks:
        visit.clocks["start"] = _on_clock(context, visit.name, visit.start, visit.start, ONE)
    return visit.clocks["start"]


def end_clock(context: ModelContext, visit: Visit) -> ClockTime:
    """An end at a pause comes before it, if the step has a length. It holds for a present visit."""
    if visit.kept:
        return known_clock(context, visit.kept.end_clock(context.plant.calendar))
    if "end" not in visit.clocks:
        is_in_doubt = visit.may_take_no_time and context.plant.calendar.has_pauses
        last = last_tick(context, visit.work, is_in_doubt)
        visit.clocks["end"] = _on_clock(
            context, f"{visit.name} end", visit.end, last, visit.present
        )
    return visit.clocks["end"]


def last_end_clock(context: ModelContext, job: Job) -> ClockTime:
    """When a job's last step ends, in whichever stage that is."""
    if job.group.must_visit(job.visits[-1].stage):
        return end_clock(context, job.visits[-1])
    end, lasts = job.visits[-1].end, ONE
    if context.plant.calendar.has_pauses:
        lasts -= total(
            all_of(
                context.model,
                f"{v.name} ends at once",
                [v.is_last, 1 - has_length(context, v.work)],
            )
            for v in job.visits
            if v.may_take_no_time and not v.kept
        )
    return _on_clock(context, f"{job.name} end", end, end - lasts, job.present)


def working(time: Linear) -> ClockTime:
    """A working time, or any number, for comparing with others of its kind."""
    return ClockTime(time, ZERO)


def not_before(
    context: ModelContext,
    later: ClockTime,
    earlier: ClockTime,
    lag: int,
    origin: Origin,
    when: Sequence[Linear],
) -> None:
    """Past the model's calendar a time may seem too early, so the rule is then left out."""
    context.model.add(later.ticks >= earlier.ticks + lag, origin, when=[*when, 1 - later.is_late])


def only_after(
    context: ModelContext, name: str, later: ClockTime, earlier: ClockTime, lag: int = 0
) -> Linear:
    """A condition that can hold only where one time lies at least so long after another."""
    least, most = context.model.bounds(later.ticks - earlier.ticks - lag)
    if least >= 0 or most < 0:
        return ONE if least >= 0 else later.is_late
    holds = context.model.binary(name)
    not_before(context, later, earlier, lag, Origin("meaning of", name), [holds])
    return holds


def known_clock(context: ModelContext, clock: int) -> ClockTime:
    """A clock time that is no decision."""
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
