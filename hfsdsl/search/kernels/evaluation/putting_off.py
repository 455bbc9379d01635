"""Timing a sequence backwards from its dates, for objectives that gain by waiting.

A backward pass finds how late each step may be without harm, and how late it is wanted. That only
sets the steps' earliest starts: placing them again is what keeps the rules.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.hours import start_to_end_by
from hfsdsl.search.kernels.records.shop import ANY, FREES, LATEST, NEVER, NOTHING, Shop, Step
from hfsdsl.search.kernels.search_state import Search
from hfsdsl.search.kernels.timetabling.sequencing import play, rewind


@kernel
def pin_units(shop: Shop, position: int) -> None:
    """Pins the units of all jobs that have steps from an entry on, but not those for stock."""
    depth = shop.depth - 1
    while depth >= 0 and shop.placed[depth].position >= position:
        if shop.placed[depth].is_last and len(shop.placed[depth].job.makes) == 0:
            for step in shop.placed[depth].job.steps:
                step.pin = ANY if step.position == NOTHING else step.node.unit.index
        depth -= 1


@kernel
def end_allowed_by_units(step: Step) -> int:
    """By the next steps on its unit, on the one that it holds, and on those that it is tied to."""
    end, span = NEVER, 0
    if step.is_last or step.node.hold == FREES:
        end = step.node.unit.rest
    while step.earlier is not step.job.origin:
        earlier, node = step.earlier, step.earlier.node
        if node.hold != FREES:
            end = min(end, node.unit.rest + step.end - earlier.release + span)
        if node.most_wait == NEVER:
            break
        span += step.end - step.start + node.most_wait
        end, step = min(end, node.unit.rest + span), earlier
    return end


@kernel
def end_allowed_by_crews(search: Search, step: Step, booked: int) -> int:
    end = NEVER
    for index in range(step.booked, booked):
        booking = search.shop.bookings[index]
        if not (booking.crew.is_setup or booking.seat.team.attention):
            needed = search.needed_from[booking.seat.team.index]
            end = min(end, needed[len(needed) - booking.heads] + step.end - booking.end)
    return end


@kernel
def take_crews(search: Search, step: Step, booked: int, delay: int) -> None:
    """Of those who are free until a duty ends, it takes those who are needed soonest after."""
    for index in range(step.booked, booked):
        booking = search.shop.bookings[index]
        needed = search.needed_from[booking.seat.team.index]
        for _ in range(0 if booking.crew.is_setup else booking.heads):
            at = 0
            while at < len(needed) - 1 and needed[at] < booking.end + delay:
                at += 1
            start = min(booking.start + delay, needed[at])
            while at > 0 and needed[at - 1] > start:
                needed[at] = needed[at - 1]
                at -= 1
            needed[at] = start


@kernel
def start_for(step: Step, end: int) -> int:
    """The latest start that ends by then, but none before the one it has."""
    if end <= step.end:
        return step.start
    return max(start_to_end_by(step.node.unit.work.runs, end, step.length), step.start)


@kernel
def put_off_step(search: Search, step: Step, booked: int, horizon: int) -> None:
    """Its `rest` comes in as the latest end that its batch allows, `not_before` as the wanted."""
    job, earlier = step.job, step.earlier
    if step.is_last:
        step.rest = min(max(step.end, search.harmless[job.index]), job.order.deadline, horizon)
        step.not_before = search.wanted[job.index]
    end = min(step.rest, end_allowed_by_units(step), end_allowed_by_crews(search, step, booked))
    latest = step.start if job.may_be_called else start_for(step, end)
    step.not_before = min(start_for(step, step.not_before), latest)
    step.node.unit.rest = latest - step.setup
    take_crews(search, step, booked, latest - step.start)
    if earlier is not job.origin:
        wait = earlier.ready - earlier.end
        earlier.rest, earlier.not_before = latest - wait, step.not_before - wait


@kernel
def put_off(search: Search) -> None:
    """Gives every step of the sequence its unit and its earliest start, and places none."""
    shop, makespan = search.shop, 0
    rewind(shop, 0)
    for step in shop.steps:
        step.not_before = 0
    play(shop, shop.length)
    pin_units(shop, 0)
    for unit in shop.units:
        makespan, unit.rest = max(makespan, unit.last.end), unit.closes
    for needed in search.needed_from:
        for member in range(len(needed)):
            needed[member] = NEVER
    booked, horizon = shop.booked, makespan if search.keeps_makespan else LATEST
    for depth in range(shop.depth - 1, -1, -1):
        put_off_step(search, shop.placed[depth], booked, horizon)
        booked = shop.placed[depth].booked
    rewind(shop, 0)
