"""Moves on campaigns: runs of one product on one unit.

Parallel units interleave their batches in the sequence. So these moves let batches trade places,
together with their units, which leaves the work of all other units where it is.
"""

from hfsdsl.search.kernels import kernel, rare
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.search_state import Search, touch
from hfsdsl.search.kernels.shop import ANY, BY_STEP, NOTHING, Job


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
def reverse_on(search: Search, unit: int, low: int, high: int) -> None:
    while low < high:
        trade_entries(search, low, high)
        low, high = next_on(search, unit, low, 1), next_on(search, unit, high, -1)


@kernel
def shift_campaigns(search: Search, unit: int, low: int) -> bool:
    """A campaign goes behind the few that follow it on its unit, or the last of those ahead."""
    middle = end_of_run(search, unit, low, 1)
    high = onward = next_on(search, unit, middle, 1)
    if onward == NOTHING:
        return False
    is_forward = below(search.rng, 2) == 0
    high = end_of_run(search, unit, high, 1)
    for _ in range(below(search.rng, 2) + below(search.rng, 3)):
        beyond = next_on(search, unit, high, 1)
        if beyond != NOTHING and is_forward:
            middle, onward = high, beyond
        high = high if beyond == NOTHING else end_of_run(search, unit, beyond, 1)
    reverse_on(search, unit, low, middle)
    reverse_on(search, unit, onward, high)
    reverse_on(search, unit, low, high)
    return True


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
    if below(rng, 2):
        theirs = search.first + below(rng, search.end - search.first)
        return trade_campaigns(search, unit, search.low, theirs)
    return shift_campaigns(search, unit, end_of_run(search, unit, search.low, -1))
