"""The earliest times for one step and its setup, after all that its unit has been given."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clock import end_mark, last_at_most, shift_at
from hfsdsl.search.kernels.shop import (
    ANY,
    END,
    NEVER,
    NOTHING,
    START,
    Pool,
    RouteNode,
    Setups,
    Shop,
    Step,
    Unit,
)
from hfsdsl.search.kernels.timetabling.staffing import book, count_free, count_round_robin

MOST_DELAYS = 300  # then the work is taken to fit nowhere
NO_FIT = 36_000  # the fault for that, in seconds


@kernel
def duration(node: RouteNode, mass: int, heads: int) -> int:
    scaled = node.fixed + node.per_mass * mass + node.per_head * heads
    return scaled if node.divisor == 1 else (scaled + node.divisor - 1) // node.divisor


@kernel
def setup_length(setups: Setups, held: int, product: int) -> int:
    if held == NOTHING or len(setups.cells) == 0:
        return 0
    if held == product:
        return setups.repeat[product]
    return setups.cells[setups.row[held] + setups.column[product]]


@kernel
def changeover(unit: Unit, product: int) -> tuple[int, int]:
    """When the setup for a unit's next batch may start, and how long it takes."""
    held, free = unit.last.product, max(unit.last.release, unit.opens)
    if held == NOTHING:
        if unit.prepared == product:
            return max(free, unit.prepared_at), 0
        held = unit.product
    return free, setup_length(unit.setups, held, product)


@kernel
def clear_of_downtime(unit: Unit, start: int, end: int) -> int:
    """`start`, unless the unit is down before `end`; then the time when it is up again."""
    return clear_until(unit, start, end_mark(start, end))


@kernel
def clear_until(unit: Unit, start: int, mark: int) -> int:
    if len(unit.down_starts) == 0 or unit.down_starts[0] >= mark:
        return start
    return max(start, unit.down_ends[last_at_most(unit.down_starts, mark - 1)])


@kernel
def earliest_fit(
    shop: Shop, step: Step, pool: Pool, is_setup: bool, start: int, length: int, heads: int
) -> int:
    """The first start that suits the unit, the shifts and the operators; NEVER if none does."""
    unit = step.node.unit
    in_one_shift = unit.within_shift and not is_setup
    if in_one_shift and length > shop.clock.longest_shift:
        return NEVER
    for _ in range(MOST_DELAYS + len(unit.down_starts)):
        later = clear_of_downtime(unit, start, start + length)
        if in_one_shift and later == start:
            shift_end = shift_at(shop.clock, start)[1]
            later = shift_end if start + length > shift_end else start
        if heads > 0 and later == start:
            enough = unit.most if shop.is_generous and not is_setup else heads
            free = count_free(shop, pool, start, length, enough)
            if pool.is_round_robin and not is_setup:
                free = count_round_robin(pool, step.job.block)
            later = pool.retry if free < heads else start
        if later == start or later == NEVER:  # noqa: SIM109
            return later
        start = later
    return NEVER


@kernel
def time_setup(shop: Shop, step: Step) -> None:
    unit = step.node.unit
    step.setup_start, step.setup = changeover(unit, step.product)
    if step.setup == 0 or (unit.setup_heads == 0 and len(unit.down_starts) == 0):
        return
    pool, heads = unit.setup_pool, 0 if shop.is_rough else unit.setup_heads
    start = earliest_fit(shop, step, pool, True, step.setup_start, step.setup, heads)
    if start == NEVER:
        step.fault += NO_FIT
    else:
        step.setup_start = start
        book(pool, step, True, start, step.setup, heads)


@kernel
def gated(node: RouteNode, length: int) -> int:
    """The start that the floors of requirements ask for."""
    start = 0
    for term in node.gates:
        is_end = term.event != START and (term.event == END or node.unit.hold == 0)
        start = max(start, term.floor - (length if is_end else 0))
    return start


@kernel
def time_work(shop: Shop, step: Step, ready: int) -> None:
    """Unless its crew is pinned, a step starts with the smallest and takes any who speed it up."""
    node, unit, mass = step.node, step.node.unit, step.job.mass
    heads = min(max(step.crew_pin, unit.fewest), unit.most)
    takes_more = shop.is_generous and step.crew_pin == ANY and node.per_head < 0
    if shop.is_rough and takes_more:
        heads = unit.most
    length = duration(node, mass, heads)
    start = max(ready, gated(node, length))
    if shop.is_rough:
        start = clear_of_downtime(unit, start, start + length)
    elif unit.most > 0 or unit.within_shift or len(unit.down_starts):
        fit = earliest_fit(shop, step, unit.pool, False, start, length, heads)
        while fit == NEVER and step.crew_pin == ANY and heads < unit.most and node.per_head < 0:
            heads += 1
            length = duration(node, mass, heads)
            fit = earliest_fit(shop, step, unit.pool, False, start, length, heads)
        if fit == NEVER:
            step.fault += NO_FIT
        else:
            start = fit
            if takes_more and heads < unit.most:
                free = 0
                for seat in unit.pool.seats:
                    free += seat.free
                heads = min(free, unit.most)
                length = duration(node, mass, heads)
            book(unit.pool, step, False, start, length, heads)
    step.start, step.end, step.heads = start, start + length, heads
