"""Annealing one stage at a time, in a shop with buffers between all its stages.

With the other stages fixed, each job has a time when it arrives and a longest path after it leaves,
so a move is priced on two machines alone. The price is the squared excess of every path over a
target a little below the makespan, which shortens all the nearly critical paths together.
After each sweep over the stages, time is reversed.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below
from hfsdsl.search.kernels.records.shop import NEVER

UNABLE = 2**40  # the time of a job on a machine that does not take it; no real path is as long
MOVES_FOR_A_JOB = 10  # on each visit to a stage


@dataclass(slots=True, eq=False)
class MachineSequence:
    """A machine's jobs stand at places 1 to `count`, between two copies of an empty job."""

    times: list[int]  # by job
    setups: list[int]  # at the earlier job's row plus the later job's column; empty if all are 0
    kind: int  # the same for identical machines
    jobs: list[int]
    count: int
    ends: list[int]
    prices: list[float]  # up to each place
    best: list[int]
    best_count: int = 0


@dataclass(slots=True, eq=False)
class StageSequences:
    """Lists by job end with the empty one."""

    rng: RandomStream
    stages: list[list[MachineSequence]]
    rows: list[int]
    columns: list[int]
    heads: list[int]  # by job: when it may enter, and the least time from its last end on
    tails: list[int]
    arrivals: list[int]  # at the stage in hand
    rests: list[list[int]]  # for each stage, the longest path after a job leaves it
    paths: list[int]  # scratch
    piece: list[int]
    spliced: list[int]
    other_spliced: list[int]
    is_reversed: bool = False
    stage: int = 0
    target: int = 0
    margin: int = 0  # between the makespan and the target
    temperature: float = 0.0
    best_length: int = NEVER


@kernel
def setup_between(
    sequences: StageSequences, machine: MachineSequence, earlier: int, later: int
) -> int:
    return (
        machine.setups[sequences.rows[earlier] + sequences.columns[later]]
        if len(machine.setups)
        else 0
    )


@kernel
def end_after(
    sequences: StageSequences, machine: MachineSequence, free: int, earlier: int, job: int
) -> int:
    start = max(free + setup_between(sequences, machine, earlier, job), sequences.arrivals[job])
    return start + machine.times[job]


@kernel
def price_of(sequences: StageSequences, job: int, end: int) -> float:
    excess = float(max(end + sequences.rests[sequences.stage][job] - sequences.target, 0))
    return excess * excess


@kernel
def retime(sequences: StageSequences, machine: MachineSequence, first: int) -> None:
    for place in range(first, machine.count + 2):
        job = machine.jobs[place]
        end = end_after(sequences, machine, machine.ends[place - 1], machine.jobs[place - 1], job)
        machine.ends[place] = end
        machine.prices[place] = machine.prices[place - 1] + price_of(sequences, job, end)


@kernel
def added_price(
    sequences: StageSequences,
    machine: MachineSequence,
    at: int,
    piece: list[int],
    low: int,
    high: int,
    rest: MachineSequence,
    since: int,
) -> float:
    """If a machine went on from place `at` with `piece[low:high]`, and then as `rest` does."""
    end, earlier = machine.ends[at - 1], machine.jobs[at - 1]
    price = machine.prices[at - 1] - machine.prices[machine.count + 1]
    for index in range(low, high):
        end = end_after(sequences, machine, end, earlier, piece[index])
        earlier = piece[index]
        price += price_of(sequences, earlier, end)
    for place in range(since, rest.count + 2):
        end = end_after(sequences, machine, end, earlier, rest.jobs[place])
        earlier = rest.jobs[place]
        if end == rest.ends[place]:
            return price + rest.prices[rest.count + 1] - rest.prices[place - 1]
        price += price_of(sequences, earlier, end)
    return price


@kernel
def is_worth(sequences: StageSequences, added: float) -> bool:
    if added <= 0 or added > 20 * sequences.temperature:
        return added <= 0
    return added < allowance(sequences.rng, sequences.temperature)


@kernel
def copy_jobs(source: list[int], low: int, high: int, target: list[int], at: int) -> int:
    """Returns the place after the last one written."""
    for index in range(low, high):
        target[at + index - low] = source[index]
    return at + high - low


@kernel
def rotate_within(sequences: StageSequences, machine: MachineSequence, at: int) -> None:
    """Two runs of jobs that follow each other change places."""
    reach = 8 if len(machine.setups) else 3
    after = at + 2 + below(sequences.rng, reach)
    if after > machine.count + 1:
        return
    middle = at + 1 + below(sequences.rng, after - at - 1)
    count = copy_jobs(machine.jobs, middle, after, sequences.piece, 0)
    count = copy_jobs(machine.jobs, at, middle, sequences.piece, count)
    if is_worth(
        sequences, added_price(sequences, machine, at, sequences.piece, 0, count, machine, after)
    ):
        copy_jobs(sequences.piece, 0, count, machine.jobs, at)
        retime(sequences, machine, at)


@kernel
def place_near(sequences: StageSequences, machine: MachineSequence, guess: int, time: int) -> int:
    place = min(guess, machine.count + 1)
    while place <= machine.count and machine.ends[place - 1] < time:
        place += 1
    while place > 1 and machine.ends[place - 2] >= time:
        place -= 1
    return place + below(sequences.rng, 4) - 2


@kernel
def trade_between(
    sequences: StageSequences, one: MachineSequence, at: int, other: MachineSequence
) -> None:
    """Two machines trade up to two jobs each. Identical ones may trade all that follows too."""
    there = place_near(sequences, other, at, one.ends[at - 1])
    after, beyond = at + below(sequences.rng, 3), there + below(sequences.rng, 3)
    crosses = one.kind == other.kind and below(sequences.rng, 2) == 0
    is_empty = after == at and beyond == there and not crosses
    if there < 1 or after > one.count + 1 or beyond > other.count + 1 or is_empty:
        return
    rest, since = (other, beyond) if crosses else (one, after)
    other_rest, other_since = (one, after) if crosses else (other, beyond)
    added = added_price(sequences, one, at, other.jobs, there, beyond, rest, since)
    added += added_price(sequences, other, there, one.jobs, at, after, other_rest, other_since)
    if not is_worth(sequences, added):
        return
    size = copy_jobs(other.jobs, there, beyond, sequences.spliced, 0)
    size = copy_jobs(rest.jobs, since, rest.count + 2, sequences.spliced, size)
    other_size = copy_jobs(one.jobs, at, after, sequences.other_spliced, 0)
    last = other_rest.count + 2
    other_size = copy_jobs(other_rest.jobs, other_since, last, sequences.other_spliced, other_size)
    one.count = copy_jobs(sequences.spliced, 0, size, one.jobs, at) - 2
    other.count = copy_jobs(sequences.other_spliced, 0, other_size, other.jobs, there) - 2
    retime(sequences, one, at)
    retime(sequences, other, there)


@kernel
def anneal_stage(sequences: StageSequences) -> None:
    """Leaves the arrivals for the next stage."""
    stage = sequences.stages[sequences.stage]
    for machine in stage:
        retime(sequences, machine, 1)
    for _ in range(MOVES_FOR_A_JOB * len(sequences.heads)):
        one, other = (
            stage[below(sequences.rng, len(stage))],
            stage[below(sequences.rng, len(stage))],
        )
        at = 1 + below(sequences.rng, one.count)
        if one is other:
            rotate_within(sequences, one, at)
        else:
            trade_between(sequences, one, at, other)
    for machine in stage:
        for place in range(1, machine.count + 1):
            sequences.arrivals[machine.jobs[place]] = machine.ends[place]


@kernel
def measure_rests(sequences: StageSequences) -> int:
    """Returns the makespan."""
    paths, length = sequences.paths, 0
    copy_jobs(sequences.tails, 0, len(paths), paths, 0)
    for stage in range(len(sequences.stages) - 1, -1, -1):
        copy_jobs(paths, 0, len(paths), sequences.rests[stage], 0)
        for machine in sequences.stages[stage]:
            path = 0
            for place in range(machine.count, 0, -1):
                job = machine.jobs[place]
                path += setup_between(sequences, machine, job, machine.jobs[place + 1])
                path = paths[job] = max(path, paths[job]) + machine.times[job]
            length = max(
                length, path + setup_between(sequences, machine, machine.jobs[0], machine.jobs[1])
            )
    for job in range(len(paths)):
        length = max(length, sequences.heads[job] + paths[job])
    return length


@kernel
def reverse_time(sequences: StageSequences) -> None:
    stages = sequences.stages
    for stage in range(len(stages) // 2):
        twin = len(stages) - 1 - stage
        stages[stage], stages[twin] = stages[twin], stages[stage]
    for machines in stages:
        for machine in machines:
            for place in range(1, machine.count // 2 + 1):
                twin = machine.count + 1 - place
                machine.jobs[place], machine.jobs[twin] = machine.jobs[twin], machine.jobs[place]
    sequences.rows, sequences.columns = sequences.columns, sequences.rows
    sequences.heads, sequences.tails = sequences.tails, sequences.heads
    sequences.is_reversed = not sequences.is_reversed


@kernel
def note_best_sequences(sequences: StageSequences, length: int) -> None:
    """Always in forward order."""
    sequences.best_length = length
    for machines in sequences.stages:
        for machine in machines:
            machine.best_count = machine.count
            for place in range(machine.count):
                machine.best[place] = machine.jobs[
                    machine.count - place if sequences.is_reversed else place + 1
                ]


@entry
def sweep_stages(sequences: StageSequences, visits: int) -> int:
    for _ in range(visits):
        if sequences.stage == 0:
            length = measure_rests(sequences)
            if length < sequences.best_length:
                note_best_sequences(sequences, length)
            sequences.target = length - sequences.margin
            copy_jobs(sequences.heads, 0, len(sequences.heads), sequences.arrivals, 0)
        anneal_stage(sequences)
        sequences.stage = (sequences.stage + 1) % len(sequences.stages)
        if sequences.stage == 0:
            reverse_time(sequences)
    return sequences.best_length
