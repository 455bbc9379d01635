"""Model II's rules for when a unit may be taken up: shifts, closing times, forbidden windows."""

from collections import defaultdict
from collections.abc import Callable
from functools import cache
from itertools import pairwise

from hfsdsl.algebra.linear import Linear
from hfsdsl.algebra.model import Interval
from hfsdsl.models.compact.context import ModelContext, because
from hfsdsl.models.compact.time.stretches import Stretch, between, keep_within
from hfsdsl.models.compact.variables import Visit
from hfsdsl.plant.calendar import Works
from hfsdsl.plant.ir import Limit

Latest = Callable[[Limit], int]  # the last second that a limit allows to an end, or to a start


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
            if (setup := visit.changeovers.get(name)) and setup.interval:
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
    now = context.problem.now
    down = context.plant.availability.forbidden(unit, now, context.calendar_end)
    if stops := [(latest(window.closing), window.end) for window in down if window.end >= now]:
        stretches = between(context, min(now, 0), None, stops)
        keep_within(context, taken, stretches, when, because("down", unit, down[0].span))


def _starts_within(
    context: ModelContext, unit: str, visit: Visit, following: Visit | None
) -> Interval:
    """From a visit's start to the last start that needs its unit: under a `hold`, the next."""
    name = f"{visit.name} starts"
    if following is None or not visit.link.holds_unit:
        return Interval(name, visit.start, visit.start)
    last, origin = context.time(f"{visit.name} last start on {unit}"), because("hold", visit.name)
    context.model.add(last >= visit.start, origin)
    context.model.add(last >= following.start, origin, when=[1 - visit.is_last])
    return Interval(name, visit.start, last)


def within_shift(context: ModelContext) -> None:
    """Under `within shift`, a step lies in one shift that its unit works."""
    plant, grid, end = context.plant, context.grid, context.calendar_end

    @cache
    def shifts(works: Works) -> list[Stretch]:
        worked = plant.calendar.worked_shifts(0, end - 1, works)
        stretches = [(grid.up(shift.start), grid.down(shift.end)) for shift in worked]
        return [*stretches, (grid.up(end), context.horizon)]

    for visit in context.visits():
        units = defaultdict(list)
        for unit in visit.on if visit.stage.within_shift and not visit.kept else ():
            if plant.availability.has_shifts(unit):
                units[plant.units[unit].works].append(unit)
        for works, alike in units.items():
            origin = because("within shift", visit.stage.name, visit.stage.within_shift)
            keep_within(context, visit.work, shifts(works), visit.on_any(alike), origin)
