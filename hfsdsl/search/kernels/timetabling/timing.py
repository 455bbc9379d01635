"""The earliest times for one step and its setup, after all that its unit has been given."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.hours import end_of, first_open
from hfsdsl.search.kernels.records.resources import Activity
from hfsdsl.search.kernels.records.shop import (
    ANY,
    END,
    FREES,
    NEVER,
    NO_FIT,
    START,
    RouteNode,
    Shop,
    Step,
)
from hfsdsl.search.kernels.timetabling.bookings import LOOKBACK
from hfsdsl.search.kernels.timetabling.changeovers import (
    changeover,
    changeover_with_cleans,
    is_forbidden,
)
from hfsdsl.search.kernels.timetabling.links import overlapping_start
from hfsdsl.search.kernels.timetabling.staffing import book_crews, set_heads
from hfsdsl.search.kernels.timetabling.windows import clear_of_downtime, within_one_shift

MOST_DELAYS = 200  # beside those for windows and bookings; then the work is taken to fit nowhere


@kernel
def earliest_fit(
    shop: Shop, step: Step, activity: Activity, start: int, length: int, most: int
) -> int:
    """The first start that suits the unit's hours and has its crews booked; NEVER if none does."""
    unit = step.node.unit
    if length > activity.longest:
        return NEVER
    delays, most_delays = 0, MOST_DELAYS + unit.windows + LOOKBACK * unit.seats
    while delays < most_delays and start < NEVER:
        start = first_open(activity.opens, start)
        end = end_of(activity.runs, start, length)
        if end >= NEVER:
            break
        later = clear_of_downtime(shop.clock, unit, start, end)
        if later == start and len(activity.shifts):
            later = within_one_shift(shop.clock, activity.shifts, start, end)
        if later == start:
            later = book_crews(shop, step, activity, start, most)
        if later == start:
            return start
        start, delays = later, delays + 1
    shop.effort += delays
    return NEVER


@kernel
def takes_more(shop: Shop, step: Step) -> bool:
    """Whether a step takes all who are free and speed it up."""
    return shop.is_generous and step.crew_pin == ANY and step.node.time.per_head < 0


@kernel
def time_setup(shop: Shop, step: Step) -> None:
    """Also gives the step its least crew, since its time may call for a clean."""
    unit = step.node.unit
    set_heads(step, min(max(step.crew_pin, unit.fewest), unit.most))
    if unit.is_plain:
        start, length = changeover(unit, step.product)
    else:
        time = step.length - step.earlier.transfer
        start, length = changeover_with_cleans(unit, step.product, time, step.cleans)
        step.fault += NO_FIT * is_forbidden(unit, step.product)
    step.setup_start, step.setup, step.setup_end = start, length, start + length
    if length == 0 or unit.setup.is_free:
        return
    start = earliest_fit(shop, step, unit.setup, start, length, 0)
    if start == NEVER:
        step.fault += NO_FIT
    else:
        step.setup_start, step.setup_end = start, end_of(unit.setup.runs, start, length)


@kernel
def gated(node: RouteNode, length: int) -> int:
    """The start that the floors of requirements ask for."""
    start = 0
    for term in node.gates:
        is_end = term.event != START and (term.event == END or node.hold == FREES)
        start = max(start, term.floor - (length if is_end else 0))
    return start


@kernel
def fit_work(shop: Shop, step: Step, start: int) -> int:
    """The earliest start with the step's crew, which may grow where that moves no duty."""
    unit, most = step.node.unit, step.heads
    if step.earlier.overlaps:
        start = max(start, overlapping_start(step))
    elif takes_more(shop, step) and unit.most > 0 and not unit.work.crews[0].is_last_part:
        most = unit.most
    return earliest_fit(shop, step, unit.work, start, step.length, most)


@kernel
def time_work(shop: Shop, step: Step, ready: int) -> None:
    """A step that fits nowhere tries larger crews, unless its crew is pinned."""
    node, unit = step.node, step.node.unit
    start = max(ready, gated(node, step.length))
    step.start, step.end = start, start + step.length
    if unit.work.is_free and not step.earlier.overlaps:
        return
    fit = fit_work(shop, step, start)
    while (
        fit == NEVER and step.crew_pin == ANY and step.heads < unit.most and node.time.per_head < 0
    ):
        set_heads(step, step.heads + 1)
        fit = fit_work(shop, step, start)
    if fit == NEVER:
        step.fault += NO_FIT
    else:
        step.start, step.end = fit, end_of(unit.work.runs, fit, step.length)
