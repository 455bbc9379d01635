"""Changes to the stretch of the sequence that is on trial."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.records.shop import BY_STEP, Job, Step
from hfsdsl.search.kernels.search_state import Search, unpin


@kernel
def reverse(sequence: list[Step], low: int, high: int) -> None:
    while low < high:
        sequence[low], sequence[high] = sequence[high], sequence[low]
        low, high = low + 1, high - 1


@kernel
def rotate(search: Search, middle: int) -> None:
    """Lets the entries from `middle` on go before the others in the stretch that is on trial."""
    sequence = search.shop.sequence
    reverse(sequence, search.low, middle - 1)
    reverse(sequence, middle, search.high)
    reverse(sequence, search.low, search.high)


@kernel
def run_length(search: Search, position: int, direction: int) -> int:
    """How many batches of one product stand in a row, short of the whole stretch on trial.

    Batches for stock that stand between them count too.
    """
    sequence, first, count = search.shop.sequence, search.shop.sequence[position], 1
    while count < search.high - search.low:
        step = sequence[position + direction * count]
        if step.product != first.product and len(step.job.makes) <= len(first.job.makes):
            break
        count += 1
    return count


@kernel
def shift_batches(search: Search, is_forward: bool) -> None:
    """One batch or a few in a row, which keep their units or choose anew."""
    rng, span = search.rng, search.high - search.low
    count = 1 if below(rng, 3) else 1 + below(rng, min(span, 6))
    if below(rng, 4) == 0:
        count = run_length(search, search.high if is_forward else search.low, 1 - 2 * is_forward)
    first = search.high - count + 1 if is_forward else search.low
    if below(rng, 2):
        for position in range(first, first + count):
            unpin(search, search.shop.sequence[position].job, 0)
    rotate(search, first if is_forward else first + count)


@kernel
def shift_steps(search: Search, is_forward: bool) -> None:
    """All of one job's entries in the stretch go to one end of it."""
    sequence, low, high = search.shop.sequence, search.low, search.high
    source, direction = (high, -1) if is_forward else (low, 1)
    job, stage = sequence[source].job, sequence[source].stage
    if below(search.rng, 2):
        unpin(search, job, stage)
    target = source
    for wanted in range(2):
        for offset in range(high - low + 1):
            step = search.kept_sequence[source + direction * offset]
            if (step.job is job) == (wanted == 1):
                sequence[target] = step
                target += direction


@kernel
def swap_jobs(search: Search, one: Job, other: Job) -> None:
    """Each takes the other's entries, from the focus on."""
    sequence = search.shop.sequence
    if search.shop.reading != BY_STEP:
        sequence[search.low], sequence[search.high] = sequence[search.high], sequence[search.low]
        return
    for position in range(search.low, search.size):
        step = search.kept_sequence[position]
        if step.job is one or step.job is other:
            twin = (other if step.job is one else one).steps[step.stage]
            for there in range(position + 1, search.size):
                if search.kept_sequence[there] is twin:
                    sequence[position], sequence[there] = twin, step
                    search.high = max(search.high, there)
                    break
