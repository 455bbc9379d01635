"""Iterated greedy for a line with one unit in each stage, and one order of jobs on all of them.

After Ruiz and Stützle (2007), with Taillard's (1990) heads and tails, which price all the places
for a job in the time that one timetable takes. Stages may block, and may have setups.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below
from hfsdsl.search.kernels.shop import FREES, HOLDS_TO_END, HOLDS_TO_START, NEVER


@dataclass(slots=True, eq=False)
class LineJob:
    index: int
    product: int
    times: list[int]  # by stage
    setups: list[list[int]]  # by the next product, then by stage
    releases: list[int]  # of each unit, where the job now stands
    tails: list[int]  # the longest path from each of its starts


@dataclass(slots=True, eq=False)
class Line:
    rng: RandomStream
    holds: list[int]  # the last stage frees
    jobs: list[LineJob]
    trial: LineJob  # scratch
    order: list[
        LineJob
    ]  # `count` jobs between two copies of a job that stands for the start and the end
    removed: list[LineJob]
    current: list[LineJob]
    best: list[LineJob]
    count: int = 0
    removed_count: int = 0
    fresh_heads: int = 0  # up to this place
    fresh_tails: int = 1  # from this place on
    length: int = NEVER
    current_length: int = NEVER
    best_length: int = NEVER
    fruitless: int = 0  # jobs that have been put back since the last gain
    cursor: int = 0
    temperature: float = 0.0


@kernel
def set_releases(line: Line, before: LineJob, job: LineJob, releases: list[int]) -> None:
    setups, end, hold = before.setups[job.product], 0, FREES
    for stage in range(len(releases)):
        start = max(end, before.releases[stage] + setups[stage])
        end = releases[stage] = start + job.times[stage]
        if hold != FREES:
            releases[stage - 1] = start if hold == HOLDS_TO_START else end
        hold = line.holds[stage]


@kernel
def set_tails(line: Line, job: LineJob, after: LineJob) -> None:
    setups, tail = job.setups[after.product], 0
    for stage in range(len(job.tails) - 1, -1, -1):
        if line.holds[stage] == FREES:
            tail = max(tail, setups[stage] + after.tails[stage])
        tail += job.times[stage]
        if stage > 0 and line.holds[stage - 1] != FREES:
            held = job.times[stage] if line.holds[stage - 1] == HOLDS_TO_END else 0
            tail = max(tail, held + setups[stage - 1] + after.tails[stage - 1])
        job.tails[stage] = tail


@kernel
def length_between(line: Line, before: LineJob, job: LineJob, after: LineJob, limit: int) -> int:
    """The makespan with a job at some place, or any value above `limit` if it is above that."""
    ahead, behind = before.setups[job.product], job.setups[after.product]
    length = end = onward = 0
    hold = FREES
    for stage in range(len(job.times)):
        start = max(end, before.releases[stage] + ahead[stage])
        end = start + job.times[stage]
        if hold != FREES:
            length = max(length, onward + (start if hold == HOLDS_TO_START else end))
        onward, hold = behind[stage] + after.tails[stage], line.holds[stage]
        length = max(length, end + onward)
        if length > limit:
            break
    return length


@kernel
def take_out(line: Line, place: int) -> LineJob:
    job = line.order[place]
    for later in range(place, line.count + 1):
        line.order[later] = line.order[later + 1]
    line.count -= 1
    line.fresh_heads = min(line.fresh_heads, place - 1)
    line.fresh_tails = max(line.fresh_tails - 1, place)
    return job


@kernel
def put_in_best(line: Line, job: LineJob) -> int:
    """Returns the new makespan. Of equally good places, any may be taken."""
    order = line.order
    for place in range(line.fresh_heads + 1, line.count + 1):
        set_releases(line, order[place - 1], order[place], order[place].releases)
    for place in range(line.fresh_tails - 1, 0, -1):
        set_tails(line, order[place], order[place + 1])
    least, best, ties = NEVER, 1, 0
    for place in range(1, line.count + 2):
        length = length_between(line, order[place - 1], job, order[place], least)
        if length <= least:
            ties = ties + 1 if length == least else 1
            least, best = length, place if below(line.rng, ties) == 0 else best
    line.count += 1
    for place in range(line.count + 1, best, -1):
        order[place] = order[place - 1]
    order[best] = job
    line.fresh_heads, line.fresh_tails = best - 1, best + 1
    return least


@kernel
def copy_order(source: list[LineJob], target: list[LineJob]) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@kernel
def judge_and_ruin(line: Line) -> None:
    """Keeps or drops a local optimum, then takes out a few jobs: scattered, or in a row."""
    rng = line.rng
    if line.length <= line.current_length + allowance(rng, line.temperature):
        line.current_length = line.length
        copy_order(line.order, line.current)
    else:
        copy_order(line.current, line.order)
        line.fresh_heads, line.fresh_tails = 0, line.count + 1
    line.removed_count = min(2 + below(rng, 5), line.count)
    place, in_a_row = 1 + below(rng, line.count - line.removed_count + 1), below(rng, 2)
    for index in range(line.removed_count):
        line.removed[index] = take_out(line, place if in_a_row else 1 + below(rng, line.count))
        other = below(rng, index + 1)
        line.removed[index], line.removed[other] = line.removed[other], line.removed[index]


@kernel
def reinsert_next(line: Line) -> None:
    """Takes the jobs in the order of the best line so far."""
    line.cursor = line.cursor % line.count + 1
    job, place = line.best[line.cursor], 1
    while line.order[place] is not job:
        place += 1
    length = put_in_best(line, take_out(line, place))
    line.fruitless = 0 if length < line.length else line.fruitless + 1
    line.length = length


@entry
def iterate(line: Line, effort: int) -> int:
    """Effort is counted in places tried."""
    while effort > 0:
        effort -= line.count + 1
        if line.removed_count:
            line.removed_count -= 1
            line.length, line.fruitless = put_in_best(line, line.removed[line.removed_count]), 0
        elif line.fruitless < line.count:
            reinsert_next(line)
        else:
            judge_and_ruin(line)
        if line.removed_count == 0 and line.length < line.best_length:
            line.best_length = line.length
            copy_order(line.order, line.best)
    return line.best_length


@kernel
def lost_time(line: Line, before: LineJob, job: LineJob) -> int:
    """How long the units would be idle, blocked or set up. Early stages count for more."""
    releases, lost = line.trial.releases, 0
    set_releases(line, before, job, releases)
    for stage in range(len(releases)):
        weight = 2 * len(releases) - stage
        lost += weight * (releases[stage] - before.releases[stage] - job.times[stage])
    return lost


@entry
def fit_profile(line: Line, first: int) -> int:
    """Builds a line from one job on, always adding the job that loses least time."""
    order, count = line.order, len(line.jobs)
    for index in range(count):
        order[index + 1] = line.jobs[(first + index) % count]
    for place in range(1, count + 1):
        least = NEVER
        for other in range(place, count + 1 if place > 1 else 2):
            lost = lost_time(line, order[place - 1], order[other])
            if lost < least:
                least, order[place], order[other] = lost, order[other], order[place]
        set_releases(line, order[place - 1], order[place], order[place].releases)
    line.count, line.fresh_heads, line.fresh_tails = count, count, count + 1
    line.removed_count = min(count - 1, 20)  # the last ones were left over, so they fit badly
    for index in range(line.removed_count):
        line.removed[index] = take_out(line, line.count)
    return line.removed_count
