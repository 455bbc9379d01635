"""Moves on campaigns: runs of one product on one unit.

Parallel units interleave their batches in the sequence. So these moves let batches trade places,
together with their units, which leaves the work of all other units where it is.
"""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.records.shop import ANY, BY_STEP, NOTHING, Job
from hfsdsl.search.kernels.search_state import Search, touch


@kernel
def trade_units(search: Search, one: Job, other: Job) -> None:
    """Each asks for the other's units. A pin that does not suit is ignored when placing."""
    touch(search, one)
    touch(search, other)
    for stage in range(len(one.steps)):
        mine, theirs = one.steps[stage], other.steps[stage]
        mine.pin, theirs.pin = theirs.pin, mine.pin


@kernel
def trade_entries(search: Search, one: int, other: int) -> None:
    sequence = search.shop.sequence
    trade_units(search, sequence[one].job, sequence[other].job)
    sequence[one], sequence[other] = sequence[other], sequence[one]
    search.low, search.high = min(search.low, one, other), max(search.high, one, other)


@kernel
def next_on(search: Search, unit: int, position: int, direction: int) -> int:
    """The nearest other entry in the window that is pinned to a unit, or NOTHING."""
    stage = search.shop.units[unit].stage
    position += direction
    while search.first <= position < search.end:
        job = search.shop.sequence[position].job
        if job.is_used and job.steps[stage].pin == unit:
            return position
        position += direction
    return NOTHING


@kernel
def end_of_run(search: Search, unit: int, position: int, direction: int) -> int:
    sequence, beyond = search.shop.sequence, next_on(search, unit, position, direction)
    while beyond != NOTHING and sequence[beyond].product == sequence[position].product:
        position, beyond = beyond, next_on(search, unit, beyond, direction)
    return position


@kernel
def gather(search: Search, unit: int, product: int, source: int, target: int) -> None:
    """A unit's batches of a product, from one entry on, go behind its campaign at another."""
    sequence, direction = search.shop.sequence, 1 if target > source else -1
    last = next_on(search, unit, target + direction, -direction)
    last = position = last if last == NOTHING else end_of_run(search, unit, last, direction)
    while position != NOTHING:
        is_own = sequence[position].product == product
        if not is_own and (position - source) * direction < 0:
            return
        moving = position
        while is_own and moving != last:
            onward = next_on(search, unit, moving, direction)
            trade_entries(search, moving, onward)
            moving = onward
        last = next_on(search, unit, last, -direction) if is_own else last
        position = next_on(search, unit, position, -direction)


@kernel
def shift_campaigns(search: Search, job: Job, unit: int, target: int) -> bool:
    """On one unit, or on all of its stage, which keeps them in step for the stages after."""
    shop, source, on_all = search.shop, search.low, below(search.rng, 2) == 0
    for node in job.graph.nodes:
        if node.unit.index == unit or (on_all and node.unit.stage == shop.units[unit].stage):
            gather(search, node.unit.index, job.product, source, target)
    return search.touched_count > 0


@kernel
def trade_campaigns(search: Search, unit: int, mine: int, theirs: int) -> bool:
    """Two units trade as many batches as the shorter of two campaigns has, or the longer."""
    sequence, direction = search.shop.sequence, 2 * below(search.rng, 2) - 1
    other = sequence[theirs].job.steps[search.shop.units[unit].stage].pin
    own, foreign = sequence[mine].product, sequence[theirs].product
    if other in (ANY, unit) or own == foreign or not sequence[theirs].job.is_used:
        return False
    mine = end_of_run(search, unit, mine, -direction)
    theirs, fewest = end_of_run(search, other, theirs, -direction), 1 + below(search.rng, 2)
    while mine != NOTHING and theirs != NOTHING:
        if int(sequence[mine].product == own) + int(sequence[theirs].product == foreign) < fewest:
            break
        trade_entries(search, mine, theirs)
        mine = next_on(search, unit, mine, direction)
        theirs = next_on(search, other, theirs, direction)
    return True


@rare
def move_campaign(search: Search, job: Job) -> bool:
    """From the focus, on one of its units."""
    nodes, rng = job.graph.nodes, search.rng
    unit = job.steps[nodes[below(rng, len(nodes))].unit.stage].pin
    if unit == ANY or search.shop.reading == BY_STEP:
        return False
    other = search.first + below(rng, search.end - search.first)
    if below(rng, 3) == 0:
        return trade_campaigns(search, unit, search.low, other)
    return shift_campaigns(search, job, unit, other)
