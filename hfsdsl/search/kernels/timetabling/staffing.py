"""Finding and booking operators by head count. Within a team, names can always be given later."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clock import Clock, end_mark, shift_at
from hfsdsl.search.kernels.shop import NEVER, NOTHING, Pool, Seat, Shop, Step, Team

# Work is fitted in among a team's latest bookings only, which keeps a timetable linear.
LOOKBACK = 64


@kernel
def arrived(team: Team, time: int) -> int:
    count = len(team.arrivals)
    while count > 0 and team.arrivals[count - 1] > time:
        count -= 1
    return count


@kernel
def idle_at(team: Team, nearby: list[int], count: int, time: int) -> int:
    idle = arrived(team, time)
    for index in range(count):
        booking = nearby[index]
        idle -= team.heads[booking] * ((team.starts[booking] <= time) & (time < team.ends[booking]))
    return idle


@kernel
def idle_throughout(shop: Shop, pool: Pool, team: Team, start: int, end: int, enough: int) -> int:
    """How many of a team are free all the while. It may stop counting at `enough`."""
    idle = arrived(team, start)
    if idle < len(team.arrivals):
        pool.retry = min(pool.retry, team.arrivals[idle])
    count, booking = 0, team.count - 1
    while booking >= 0 and team.reach[booking] > start:
        if team.count - booking > LOOKBACK:
            pool.retry = min(pool.retry, team.reach[booking])
            return 0
        if team.ends[booking] > start and team.starts[booking] < end:
            pool.retry = min(pool.retry, team.ends[booking])
            idle -= team.heads[booking]
            shop.nearby[count] = booking
            count += 1
        booking -= 1
    if idle >= enough:
        return idle
    idle = idle_at(team, shop.nearby, count, start)
    for index in range(count):
        time = team.starts[shop.nearby[index]]
        if time > start:
            idle = min(idle, idle_at(team, shop.nearby, count, time))
    return idle


@kernel
def absent_until(clock: Clock, seat: Seat, start: int, end: int) -> int:
    """The end of the first shift in this time that lacks the team, or else NOTHING."""
    time = start
    while time < end:
        shift, time = shift_at(clock, time)
        if seat.absent[shift]:
            return time
    return NOTHING


@kernel
def count_free(shop: Shop, pool: Pool, start: int, length: int, enough: int) -> int:
    """Sets each seat's `free` and the pool's `retry`, and returns the sum."""
    end = start + max(length, 1)
    pool.retry = NEVER
    total = 0
    for seat in pool.seats:
        seat.free = 0
        if end_mark(start, start + length) > seat.team.leaves:
            continue
        back = absent_until(shop.clock, seat, start, end) if len(seat.absent) else NOTHING
        if back == NOTHING:
            seat.free = idle_throughout(shop, pool, seat.team, start, end, enough)
            total += seat.free
        else:
            pool.retry = min(pool.retry, back)
    return total


@kernel
def count_round_robin(pool: Pool, block: int) -> int:
    """Of those counted free, keeps only people who would not get two steps ahead of another."""
    ceiling = NEVER
    for seat in pool.seats:
        if seat.made[block] != NOTHING and seat.free == 0:
            ceiling = min(ceiling, seat.made[block])
    total = 0
    for seat in pool.seats:
        if seat.made[block] > ceiling:
            seat.free = 0
        total += seat.free
    return total


@kernel
def push_booking(team: Team, owner: int, start: int, length: int, heads: int) -> None:
    top, end = team.count, start + max(length, 1)
    team.starts[top], team.ends[top] = start, end
    team.heads[top], team.owners[top] = heads, owner
    team.reach[top] = max(end, team.reach[top - 1]) if top else end
    team.count = top + 1


@kernel
def next_seat(pool: Pool, step: Step, round_robin: bool) -> Seat:
    """The first seat with someone free or, in a round robin, the one with the fewest steps."""
    count, block = len(pool.seats), step.job.block
    best = pool.seats[0]
    for offset in range(count if count > 1 else 0):
        seat = pool.seats[(step.first_seat + offset) % count]
        if seat.free and not round_robin:
            return seat
        if seat.free and (offset == 0 or best.free == 0 or seat.made[block] < best.made[block]):
            best = seat
    return best


@kernel
def book(pool: Pool, step: Step, is_setup: bool, start: int, length: int, heads: int) -> None:
    """Takes operators from those last counted free."""
    round_robin = pool.is_round_robin and not is_setup
    while heads > 0:
        seat = next_seat(pool, step, round_robin)
        taken = min(heads, seat.free)
        push_booking(seat.team, 2 * step.index + is_setup, start, length, taken)
        if round_robin and seat.made[step.job.block] != NOTHING:
            seat.made[step.job.block] += 1
        seat.free = 0
        heads -= taken


@kernel
def cancel(pool: Pool, step: Step, is_setup: bool) -> None:
    for seat in pool.seats:
        team = seat.team
        if team.count and team.owners[team.count - 1] == 2 * step.index + is_setup:
            team.count -= 1
            if pool.is_round_robin and not is_setup and seat.made[step.job.block] != NOTHING:
                seat.made[step.job.block] -= 1
