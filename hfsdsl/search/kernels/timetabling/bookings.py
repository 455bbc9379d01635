"""Counting who is free for a duty, and booking them.

A team is booked by head count, and each booking takes its heads from start to end, so names can
always be given later. Where duties may overlap on one person, that person is a team.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.hours import first_open, open_until
from hfsdsl.search.kernels.records.resources import Booking, Crew, Seat, Team
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Shop, Step

# Work is fitted in among a team's latest bookings only, which keeps a timetable linear.
LOOKBACK = 64


@kernel
def arrived(team: Team, time: int) -> int:
    count = len(team.arrivals)
    while count > 0 and team.arrivals[count - 1] > time:
        count -= 1
    return count


@kernel
def idle_at(team: Team, nearby: list[Booking], count: int, time: int) -> int:
    idle = arrived(team, time)
    for index in range(count):
        booking = nearby[index]
        idle -= booking.heads * ((booking.start <= time) & (time < booking.end))
    return idle


@kernel
def is_for(booking: Booking, step: Step, crew: Crew) -> bool:
    """Whether it is for the same step or setup."""
    return booking.step == step.index and booking.crew.is_setup == crew.is_setup


@kernel
def has_attention(shop: Shop, step: Step, crew: Crew, seat: Seat, count: int, start: int) -> bool:
    """Whether one person can add a duty to those nearby, at each moment that it advances."""
    time, attention = start, seat.team.attention
    while time < seat.until:
        load, rises, falls = crew.load, NEVER, NEVER
        for index in range(count):
            booking = shop.nearby[index]
            advances = first_open(booking.crew.hours, max(time, booking.start))
            if advances == time and time < booking.end:
                load += attention if is_for(booking, step, crew) else booking.crew.load
                falls = min(falls, booking.end, open_until(booking.crew.hours, time))
            elif advances < booking.end:
                rises = min(rises, advances)
        if load > attention:
            crew.pool.retry = min(crew.pool.retry, falls)
            return False
        time = min(rises, falls)
        time = first_open(crew.hours, time) if time < seat.until else time
    return True


@kernel
def idle_throughout(shop: Shop, step: Step, crew: Crew, seat: Seat, start: int, enough: int) -> int:
    """How many of a team are free from `start` to the seat's `until`. It may stop at `enough`."""
    team, pool, end = seat.team, crew.pool, seat.until
    idle = arrived(team, start)
    if idle < len(team.arrivals):
        pool.retry = min(pool.retry, team.arrivals[idle])
    count, looked, booking, first_end = 0, 0, team.top.below, NEVER
    while booking.end > start:
        if looked == LOOKBACK:
            pool.retry = min(pool.retry, booking.end)
            return 0
        if booking.start < end:
            first_end = booking.end
            idle -= booking.heads
            shop.nearby[count] = booking
            count += 1
        booking, looked = booking.below, looked + 1
    pool.retry = min(pool.retry, first_end)
    if idle >= enough or count == 0:
        return idle
    if team.attention:
        return int(
            team.arrivals[0] <= start and has_attention(shop, step, crew, seat, count, start)
        )
    idle = idle_at(team, shop.nearby, count, start)
    for index in range(count):
        time = shop.nearby[index].start
        if time > start:
            idle = min(idle, idle_at(team, shop.nearby, count, time))
    return idle


@kernel
def link_in(team: Team, booking: Booking) -> None:
    above = team.top
    while above.below.end > booking.end:
        above = above.below
    booking.above, booking.below = above, above.below
    above.below = booking


@kernel
def push_booking(shop: Shop, step: Step, crew: Crew, seat: Seat, start: int, heads: int) -> None:
    """Books heads from `start` to the seat's `until`."""
    booking = shop.bookings[shop.booked]
    booking.start, booking.end, booking.heads = start, seat.until, heads
    booking.step, booking.crew, booking.seat = step.index, crew, seat
    link_in(seat.team, booking)
    booking.is_counted = crew.pool.is_round_robin and not crew.is_setup
    if booking.is_counted:
        booking.is_counted = seat.made[step.job.block] != NOTHING
        for index in range(step.booked, shop.booked):
            if shop.bookings[index].is_counted and shop.bookings[index].seat is seat:
                booking.is_counted = False
        seat.made[step.job.block] += int(booking.is_counted)
    shop.booked += 1


@kernel
def cancel(shop: Shop, step: Step, booked: int) -> None:
    """Takes back a step's bookings, until so many of the shop's are left."""
    while shop.booked > booked:
        shop.booked -= 1
        booking = shop.bookings[shop.booked]
        booking.above.below = booking.below
        if booking.is_counted:
            booking.seat.made[step.job.block] -= 1
