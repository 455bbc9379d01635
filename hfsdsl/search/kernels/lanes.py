"""Annealing one stage at a time, in a shop with buffers between all its stages.

With the other stages fixed, each job has a time when it arrives and a longest path after it leaves,
so a move is priced on two machines alone. The price is the squared excess of every path over a
target a little below the makespan, which shortens all the nearly critical paths together.
After each sweep over the stages, time is reversed.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.chance import Dice, allowance, below
from hfsdsl.search.kernels.shop import NEVER

UNABLE = 2**40  # the time of a job on a machine that does not take it; no real path is as long
MOVES_FOR_A_JOB = 10  # on each visit to a stage


@dataclass(slots=True, eq=False)
class Lane:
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
class Lanes:
    """Lists by job end with the empty one."""

    dice: Dice
    stages: list[list[Lane]]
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
def setup_between(lanes: Lanes, lane: Lane, earlier: int, later: int) -> int:
    return lane.setups[lanes.rows[earlier] + lanes.columns[later]] if len(lane.setups) else 0


@kernel
def end_after(lanes: Lanes, lane: Lane, free: int, earlier: int, job: int) -> int:
    start = max(free + setup_between(lanes, lane, earlier, job), lanes.arrivals[job])
    return start + lane.times[job]


@kernel
def price_of(lanes: Lanes, job: int, end: int) -> float:
    excess = float(max(end + lanes.rests[lanes.stage][job] - lanes.target, 0))
    return excess * excess


@kernel
def retime(lanes: Lanes, lane: Lane, first: int) -> None:
    for place in range(first, lane.count + 2):
        job = lane.jobs[place]
        end = end_after(lanes, lane, lane.ends[place - 1], lane.jobs[place - 1], job)
        lane.ends[place] = end
        lane.prices[place] = lane.prices[place - 1] + price_of(lanes, job, end)


@kernel
def added_price(
    lanes: Lanes, lane: Lane, at: int, piece: list[int], low: int, high: int, rest: Lane, since: int
) -> float:
    """If a lane went on from place `at` with `piece[low:high]`, and then as `rest` does."""
    end, earlier = lane.ends[at - 1], lane.jobs[at - 1]
    price = lane.prices[at - 1] - lane.prices[lane.count + 1]
    for index in range(low, high):
        end = end_after(lanes, lane, end, earlier, piece[index])
        earlier = piece[index]
        price += price_of(lanes, earlier, end)
    for place in range(since, rest.count + 2):
        end = end_after(lanes, lane, end, earlier, rest.jobs[place])
        earlier = rest.jobs[place]
        if end == rest.ends[place]:
            return price + rest.prices[rest.count + 1] - rest.prices[place - 1]
        price += price_of(lanes, earlier, end)
    return price


@kernel
def is_worth(lanes: Lanes, added: float) -> bool:
    if added <= 0 or added > 20 * lanes.temperature:
        return added <= 0
    return added < allowance(lanes.dice, lanes.temperature)


@kernel
def copy_jobs(source: list[int], low: int, high: int, target: list[int], at: int) -> int:
    """Returns the place after the last one written."""
    for index in range(low, high):
        target[at + index - low] = source[index]
    return at + high - low


@kernel
def rotate_within(lanes: Lanes, lane: Lane, at: int) -> None:
    """Two runs of jobs that follow each other change places."""
    reach = 8 if len(lane.setups) else 3
    after = at + 2 + below(lanes.dice, reach)
    if after > lane.count + 1:
        return
    middle = at + 1 + below(lanes.dice, after - at - 1)
    count = copy_jobs(lane.jobs, middle, after, lanes.piece, 0)
    count = copy_jobs(lane.jobs, at, middle, lanes.piece, count)
    if is_worth(lanes, added_price(lanes, lane, at, lanes.piece, 0, count, lane, after)):
        copy_jobs(lanes.piece, 0, count, lane.jobs, at)
        retime(lanes, lane, at)


@kernel
def place_near(lanes: Lanes, lane: Lane, guess: int, time: int) -> int:
    place = min(guess, lane.count + 1)
    while place <= lane.count and lane.ends[place - 1] < time:
        place += 1
    while place > 1 and lane.ends[place - 2] >= time:
        place -= 1
    return place + below(lanes.dice, 4) - 2


@kernel
def trade_between(lanes: Lanes, one: Lane, at: int, other: Lane) -> None:
    """Two machines trade up to two jobs each. Identical ones may trade all that follows too."""
    there = place_near(lanes, other, at, one.ends[at - 1])
    after, beyond = at + below(lanes.dice, 3), there + below(lanes.dice, 3)
    crosses = one.kind == other.kind and below(lanes.dice, 2) == 0
    is_empty = after == at and beyond == there and not crosses
    if there < 1 or after > one.count + 1 or beyond > other.count + 1 or is_empty:
        return
    rest, since = (other, beyond) if crosses else (one, after)
    other_rest, other_since = (one, after) if crosses else (other, beyond)
    added = added_price(lanes, one, at, other.jobs, there, beyond, rest, since)
    added += added_price(lanes, other, there, one.jobs, at, after, other_rest, other_since)
    if not is_worth(lanes, added):
        return
    size = copy_jobs(other.jobs, there, beyond, lanes.spliced, 0)
    size = copy_jobs(rest.jobs, since, rest.count + 2, lanes.spliced, size)
    other_size = copy_jobs(one.jobs, at, after, lanes.other_spliced, 0)
    last = other_rest.count + 2
    other_size = copy_jobs(other_rest.jobs, other_since, last, lanes.other_spliced, other_size)
    one.count = copy_jobs(lanes.spliced, 0, size, one.jobs, at) - 2
    other.count = copy_jobs(lanes.other_spliced, 0, other_size, other.jobs, there) - 2
    retime(lanes, one, at)
    retime(lanes, other, there)


@kernel
def anneal_stage(lanes: Lanes) -> None:
    """Leaves the arrivals for the next stage."""
    stage = lanes.stages[lanes.stage]
    for lane in stage:
        retime(lanes, lane, 1)
    for _ in range(MOVES_FOR_A_JOB * len(lanes.heads)):
        one, other = stage[below(lanes.dice, len(stage))], stage[below(lanes.dice, len(stage))]
        at = 1 + below(lanes.dice, one.count)
        if one is other:
            rotate_within(lanes, one, at)
        else:
            trade_between(lanes, one, at, other)
    for lane in stage:
        for place in range(1, lane.count + 1):
            lanes.arrivals[lane.jobs[place]] = lane.ends[place]


@kernel
def measure_rests(lanes: Lanes) -> int:
    """Returns the makespan."""
    paths, length = lanes.paths, 0
    copy_jobs(lanes.tails, 0, len(paths), paths, 0)
    for stage in range(len(lanes.stages) - 1, -1, -1):
        copy_jobs(paths, 0, len(paths), lanes.rests[stage], 0)
        for lane in lanes.stages[stage]:
            path = 0
            for place in range(lane.count, 0, -1):
                job = lane.jobs[place]
                path += setup_between(lanes, lane, job, lane.jobs[place + 1])
                path = paths[job] = max(path, paths[job]) + lane.times[job]
            length = max(length, path + setup_between(lanes, lane, lane.jobs[0], lane.jobs[1]))
    for job in range(len(paths)):
        length = max(length, lanes.heads[job] + paths[job])
    return length


@kernel
def reverse_time(lanes: Lanes) -> None:
    stages = lanes.stages
    for stage in range(len(stages) // 2):
        twin = len(stages) - 1 - stage
        stages[stage], stages[twin] = stages[twin], stages[stage]
    for machines in stages:
        for lane in machines:
            for place in range(1, lane.count // 2 + 1):
                twin = lane.count + 1 - place
                lane.jobs[place], lane.jobs[twin] = lane.jobs[twin], lane.jobs[place]
    lanes.rows, lanes.columns = lanes.columns, lanes.rows
    lanes.heads, lanes.tails = lanes.tails, lanes.heads
    lanes.is_reversed = not lanes.is_reversed


@kernel
def note_best_lanes(lanes: Lanes, length: int) -> None:
    """Always in forward order."""
    lanes.best_length = length
    for machines in lanes.stages:
        for lane in machines:
            lane.best_count = lane.count
            for place in range(lane.count):
                lane.best[place] = lane.jobs[lane.count - place if lanes.is_reversed else place + 1]


@entry
def sweep_stages(lanes: Lanes, visits: int) -> int:
    for _ in range(visits):
        if lanes.stage == 0:
            length = measure_rests(lanes)
            if length < lanes.best_length:
                note_best_lanes(lanes, length)
            lanes.target = length - lanes.margin
            copy_jobs(lanes.heads, 0, len(lanes.heads), lanes.arrivals, 0)
        anneal_stage(lanes)
        lanes.stage = (lanes.stage + 1) % len(lanes.stages)
        if lanes.stage == 0:
            reverse_time(lanes)
    return lanes.best_length
