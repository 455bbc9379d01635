"""Steps with a pinned start, and the work that would be in their way.

A unit serves steps in the order in which they are placed. So a step that would keep a pinned one
from starting on time is taken back, and the pinned one is called to go first.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.hours import end_of
from hfsdsl.search.kernels.records.shop import FREES, NEVER, NOTHING, Appointment, Shop, Step
from hfsdsl.search.kernels.timetabling.changeovers import changeover_with_cleans, is_forbidden


@kernel
def latest_start(step: Step) -> int:
    """By its pins; NEVER without any."""
    if step.earlier.stage == NOTHING:
        return min(step.latest_start, step.job.latest_start)
    return step.latest_start


@kernel
def is_kept(appointment: Appointment) -> bool:
    job = appointment.job
    return job.latest.stage >= appointment.stage or job.latest.is_last or not job.is_used


@kernel
def takes_its_unit(step: Step, appointment: Appointment) -> bool:
    """For the last step of a unit."""
    unit, job = step.node.unit, appointment.job
    free_by = appointment.free_by[unit.index]
    if free_by == NEVER or job.latest.stage >= unit.stage:
        return False
    if step.release == NEVER:
        return step.end > free_by
    time = appointment.end - appointment.start
    free, setup = changeover_with_cleans(unit, job.product, time, NOTHING)
    setup += step.length if is_forbidden(unit, job.product) else 0
    return end_of(unit.setup.runs, free, setup) > free_by


@kernel
def is_in_the_way(shop: Shop, step: Step, appointment: Appointment) -> bool:
    """For the step that was placed last. Any operators and any tools count as the same."""
    earlier = step.earlier
    is_held = earlier is not shop.blank and earlier.node.hold != FREES
    if takes_its_unit(step, appointment) or (is_held and takes_its_unit(earlier, appointment)):
        return True
    for index in range(step.booked, shop.booked if appointment.has_crews else 0):
        booking = shop.bookings[index]
        if booking.start < appointment.end and booking.end > appointment.start:
            return True
    has_tools = shop.logged > step.logged and len(appointment.job.loans) > 0
    return has_tools and step.end > appointment.start


@kernel
def first_in_the_way(shop: Shop, step: Step) -> int:
    """The first appointment that should go before the step placed last, or else NOTHING.

    None goes before an earlier one that is being served.
    """
    appointments = shop.appointments
    for index in range(shop.kept, len(appointments)):
        appointment = appointments[index]
        is_served = appointment.job is step.job and appointment.stage >= step.earlier.stage + 1
        if is_served or appointment.since >= step.end:
            break
        if appointment.job is step.job or is_kept(appointment):
            continue
        if appointment.is_called:
            break
        if is_in_the_way(shop, step, appointment):
            return index
    while shop.kept < len(appointments) and is_kept(appointments[shop.kept]):
        shop.kept += 1
    return NOTHING
