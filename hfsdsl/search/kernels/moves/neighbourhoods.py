"""Changes to the sequence, the routes and the crews. Each starts at the entry in focus."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.materials.pulling import is_only_pulled
from hfsdsl.search.kernels.moves.campaigns import move_campaign, trade_units
from hfsdsl.search.kernels.moves.reordering import rotate, shift_batches, shift_steps, swap_jobs
from hfsdsl.search.kernels.moves.sizing import resize, start_on
from hfsdsl.search.kernels.moves.supplying import rerank
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.records.shop import ANY, BY_STEP, LATEST, NEVER, NOTHING, Job
from hfsdsl.search.kernels.search_state import Search, touch, unpin

(
    POSTPONE,
    BRING_FORWARD,
    SWAP,
    TRADE_PLACES,
    REROUTE,
    SWAP_UNITS,
    LOOSEN,
    RESIZE,
    RECREW,
    DELAY,
    CLEAN,
    RERANK,
    MOVE_CAMPAIGN,
) = range(13)


@kernel
def partner(search: Search) -> int:
    """A later entry in the window, more often near than far; the focus if there is none."""
    room = search.end - search.focus - 1
    near = 6 * (len(search.shop.jobs[0].steps) if search.shop.reading == BY_STEP else 1)
    reach = min(room, near << (2 * below(search.rng, 3)))
    return search.focus + (1 + below(search.rng, reach) if reach else 0)


@kernel
def reroute(search: Search, job: Job) -> bool:
    """One unit at random; the job's other steps stay, or follow greedily."""
    nodes = job.graph.nodes
    unit = nodes[below(search.rng, len(nodes))].unit
    touch(search, job)
    style = below(search.rng, 4)
    if style == 0 and job.steps[unit.stage].pin == unit.index:
        return False
    if style > 0:
        unpin(search, job, 0 if style == 1 else unit.stage)
    job.steps[unit.stage].pin = unit.index
    return True


@kernel
def swap_units(search: Search, job: Job, last: int) -> bool:
    """Two units of a stage trade their batches along a stretch of the sequence."""
    shop, nodes = search.shop, job.graph.nodes
    stage = nodes[below(search.rng, len(nodes))].unit.stage
    one = job.steps[stage].pin
    other = shop.sequence[last].job.steps[stage].pin
    if one == other or one == ANY or other == ANY:  # noqa: SIM109
        return False
    last = last if below(search.rng, 2) else search.end - 1
    follows = below(search.rng, 2)
    for position in range(search.low, last + 1):
        entry = shop.sequence[position]
        step = entry.job.steps[stage]
        is_own = shop.reading != BY_STEP or entry is step
        if is_own and entry.job.is_used and (step.pin == one or step.pin == other):
            unit = one + other - step.pin
            touch(search, entry.job)
            if follows:
                unpin(search, entry.job, stage + 1)
            step.pin = unit
    return True


@kernel
def loosen(search: Search, last: int) -> None:
    """A few batches in a row choose their units anew."""
    stage = below(search.rng, len(search.shop.jobs[0].steps)) * below(search.rng, 2)
    for position in range(search.low, min(last, search.low + 7) + 1):
        unpin(search, search.shop.sequence[position].job, stage)


@kernel
def recrew(search: Search, job: Job) -> bool:
    nodes = job.graph.nodes
    start = below(search.rng, len(nodes))
    for offset in range(len(nodes)):
        unit = nodes[(start + offset) % len(nodes)].unit
        step, seats = job.steps[unit.stage], unit.seats
        if unit.fewest < unit.most or seats > 1:
            touch(search, job)
            if seats > 1 and (unit.fewest == unit.most or below(search.rng, 2)):
                step.first_seat = below(search.rng, seats)
            else:
                heads = unit.fewest + below(search.rng, unit.most - unit.fewest + 2)
                step.crew_pin = ANY if heads > unit.most else heads
            return True
    return False


@kernel
def clean(search: Search, job: Job) -> bool:
    """Cleans a unit before a step although that is not due, or no longer does."""
    nodes = job.graph.nodes
    start = below(search.rng, len(nodes))
    for offset in range(len(nodes)):
        unit = nodes[(start + offset) % len(nodes)].unit
        if len(unit.cleaning):
            touch(search, job)
            step, rule = job.steps[unit.stage], below(search.rng, len(unit.cleaning))
            step.cleans = NOTHING if step.cleans == rule else rule
            return True
    return False


@kernel
def delay(search: Search, job: Job) -> None:
    """Holds a step back, or lets it go. The times are those of the last trial, which is near."""
    rng, steps = search.rng, search.shop.steps
    step = job.steps[below(rng, len(job.steps))]
    touch(search, job)
    style = below(rng, 5)
    if style == 0:
        time = 0
    elif style == 1 and step.old_unit != NOTHING:
        time = step.old_start
    elif style == 1 and search.values[0] == 0 and job.order.deadline < NEVER:
        time = job.order.deadline - step.node.tail - (step.end - step.start)
    elif style == 1:
        time = step.start + int(min(60 * search.values[0] + 0.5, LATEST))
    elif style == 2:
        other = steps[below(rng, len(steps))]
        moment = other.start if below(rng, 2) else other.end
        time = moment - below(rng, 2) * (step.end - step.start)
    else:
        change = 1 + (below(rng, min(step.end - step.start, 2**30) + 1) >> below(rng, 12))
        time = max(step.start, step.not_before) + (2 * below(rng, 2) - 1) * change
    # Faults feed delays and delays feed faults, so without a limit both would grow without end.
    step.not_before = min(time, job.order.deadline - (step.end - step.start), LATEST)


@kernel
def reorder(search: Search, kind: int, job: Job, other: Job) -> bool:
    if job is other:
        return False
    if kind == POSTPONE or kind == BRING_FORWARD:  # noqa: SIM109
        if search.shop.reading == BY_STEP:
            shift_steps(search, kind == BRING_FORWARD)
        else:
            shift_batches(search, kind == BRING_FORWARD)
        return True
    swap_jobs(search, job, other)
    if kind == SWAP:
        if below(search.rng, 2):
            unpin(search, job, 0)
            unpin(search, other, 0)
        return True
    mine, theirs = job.steps[0].pin, other.steps[0].pin
    trade_units(search, job, other)
    if mine == theirs or mine == ANY or theirs == ANY:  # noqa: SIM109
        return True
    return start_on(search, job, theirs) and start_on(search, other, mine)


@kernel
def relocate(search: Search, job: Job) -> bool:
    """A whole batch goes anywhere in the window, and chooses its units anew."""
    if not job.is_used or job.entered >= search.end:
        return False
    target = search.first + below(search.rng, search.end - search.first)
    search.low, search.high = min(target, job.entered), max(target, job.entered)
    rotate(search, search.high if target < job.entered else search.low + 1)
    unpin(search, job, 0)
    if below(search.rng, 3) == 0:
        reroute(search, job)
    return True


@kernel
def draw_move(search: Search) -> int:
    drawn = below(search.rng, len(search.move_weights) + search.crew_moves)
    return search.move_weights[drawn] if drawn < len(search.move_weights) else RECREW


@kernel
def make_move(search: Search, kind: int) -> bool:
    """False if the move drawn cannot be made. The trial has to be ended either way."""
    sequence = search.shop.sequence
    search.low, search.high = search.focus, partner(search)
    job, other = sequence[search.low].job, sequence[search.high].job
    if kind == RESIZE:
        if search.high > search.low and below(search.rng, 2) and search.shop.reading != BY_STEP:
            is_forward = below(search.rng, 2) == 0
            job = other if is_forward else job
            rotate(search, search.high if is_forward else search.low + 1)
        else:
            search.high = search.low
        return resize(search, job)
    if kind <= TRADE_PLACES:
        mover = other if kind == BRING_FORWARD else job
        return (
            mover.is_used
            and not is_only_pulled(search.shop, mover)
            and reorder(search, kind, job, other)
        )
    if not job.is_used:
        return False
    last, search.high = search.high, search.low
    if kind == MOVE_CAMPAIGN:
        return move_campaign(search, job)
    if kind == SWAP_UNITS:
        return swap_units(search, job, last)
    if kind == RECREW:
        return recrew(search, job)
    if kind == RERANK:
        return rerank(search, job)
    if kind == CLEAN:
        return clean(search, job)
    if kind == REROUTE:
        return reroute(search, job)
    if kind == LOOSEN:
        loosen(search, last)
    else:
        delay(search, job)
    return True
