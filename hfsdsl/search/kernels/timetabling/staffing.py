"""Finding the people for all crews of a step or a setup."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.records.formula import seconds
from hfsdsl.search.kernels.records.hours import end_of, first_open, passed, reached, start_to_end_by
from hfsdsl.search.kernels.records.resources import Activity, Crew, Pool, Seat
from hfsdsl.search.kernels.records.shop import NEVER, NOTHING, Shop, Step
from hfsdsl.search.kernels.timetabling.bookings import cancel, idle_throughout, push_booking


@kernel
def set_heads(step: Step, heads: int) -> None:
    step.heads = heads
    step.length = seconds(step.node.time, step.job.mass, heads) + step.earlier.transfer


@kernel
def present_until(seat: Seat, crew: Crew, start: int, end: int) -> int:
    """The first moment at which a duty advances and a team is not there, or else its end."""
    time = start
    while time < end and first_open(seat.presence, time) == time:
        time = seat.presence.closes
        time = first_open(crew.hours, time) if time < end else end
    return min(time, end)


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
def count_free(shop: Shop, step: Step, crew: Crew, start: int, end: int, enough: int) -> int:
    """Sets each seat's `free` and `until` and the pool's `retry`, and returns the sum."""
    pool, total = crew.pool, 0
    pool.retry = NEVER
    if shop.booked + len(pool.seats) > len(shop.bookings):
        return 0
    for seat in pool.seats:
        seat.free = 0
        seat.until = end if seat.presence.is_whole else present_until(seat, crew, start, end)
        if seat.until == end or (pool.hands_over and seat.until > start):
            seat.free = idle_throughout(shop, step, crew, seat, start, enough)
            total += seat.free
        else:
            pool.retry = min(pool.retry, first_open(seat.presence, seat.until))
    if pool.is_round_robin and not crew.is_setup:
        return count_round_robin(pool, step.job.block)
    return total


@kernel
def next_seat(step: Step, crew: Crew) -> Seat:
    """The first seat with someone free or, in a round robin, the one with the fewest steps."""
    pool = crew.pool
    count, block, best = len(pool.seats), step.job.block, pool.seats[0]
    for offset in range(count if count > 1 else 0):
        seat = pool.seats[(step.first_seat + offset) % count]
        if seat.free and (crew.is_setup or not pool.is_round_robin):
            return seat
        if seat.free and (offset == 0 or best.free == 0 or seat.made[block] < best.made[block]):
            best = seat
    return best


@kernel
def book_in_relays(shop: Shop, step: Step, crew: Crew, start: int, end: int, heads: int) -> bool:
    """Each place is handed over whenever the one who has it leaves."""
    for _ in range(heads):
        time = start
        while time < end:
            if count_free(shop, step, crew, time, end, 1) == 0:
                return False
            seat = next_seat(step, crew)
            push_booking(shop, step, crew, seat, time, 1)
            time = seat.until
    return True


@kernel
def book_crew(shop: Shop, step: Step, crew: Crew, start: int, length: int, most: int) -> bool:
    """A crew whose size the step chooses grows to `most`, as far as people are free."""
    heads = step.heads if crew.heads == NOTHING else crew.heads
    end = end_of(crew.hours, start, max(min(crew.seconds, length), 1))
    if crew.pool.hands_over:
        return book_in_relays(shop, step, crew, start, end, heads)
    most = most if crew.heads == NOTHING else heads
    free = count_free(shop, step, crew, start, end, most) if most else 0
    if free < heads:
        return False
    if min(free, most) > heads:
        heads = min(free, most)
        set_heads(step, heads)
        end = end_of(crew.hours, start, max(min(crew.seconds, step.length), 1))
    while heads > 0:
        seat = next_seat(step, crew)
        taken, seat.free, seat.until = min(heads, seat.free), 0, end
        push_booking(shop, step, crew, seat, start, taken)
        heads -= taken
    return True


@kernel
def book_crews(shop: Shop, step: Step, activity: Activity, start: int, most: int) -> int:
    """`start` if all crews could be booked for it, and else the next start worth trying."""
    booked, heads = shop.booked, step.heads
    for crew in activity.crews:
        length = step.setup if crew.is_setup else step.length
        before = max(length - crew.seconds, 0) if crew.is_last_part else 0
        begins = reached(crew.hours, passed(crew.hours, start) + before) if before else start
        if not book_crew(shop, step, crew, begins, length, most):
            cancel(shop, step, booked)
            if step.heads != heads:
                set_heads(step, heads)
            if before == 0 or crew.pool.retry >= NEVER:
                return crew.pool.retry
            return max(start_to_end_by(crew.hours, crew.pool.retry, before), start + 1)
    return start
