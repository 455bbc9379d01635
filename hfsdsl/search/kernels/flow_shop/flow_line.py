"""A line with one unit in each stage, and one order of jobs on all of them.

Taillard's (1990) heads and tails price all the places for a job in the time that one timetable
takes. Stages may block, and may have setups.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.random_numbers import RandomStream, below
from hfsdsl.search.kernels.records.shop import FREES, HOLDS_TO_END, HOLDS_TO_START, NEVER


@dataclass(slots=True, eq=False)
class LineJob:
    """A job as one line would make it."""

    index: int
    product: int
    times: list[int]  # by stage
    setups: list[list[int]]  # by the next product, then by stage
    releases: list[int]  # of each unit, where the job now stands
    tails: list[int]  # the longest path from each of its starts
    fits: bool = True  # the line can make it
    earliest: int = 0
    due: int = NEVER
    deadline: int = NEVER
    weight: float = 0.0  # of each second by which it ends after `due`


@dataclass(slots=True, eq=False)
class Line:
    """A line and its jobs. A plan for several lists their jobs in turn, each closed by its edge."""

    holds: list[int]  # the last stage frees
    is_no_wait: bool
    jobs: list[LineJob]  # by index; the last is the edge, which stands for the start and the end
    order: list[LineJob]  # `count` jobs between two copies of the edge
    count: int = 0
    fresh_heads: int = 0  # up to this place
    fresh_tails: int = 1  # from this place on
    length: int = 0


@kernel
def set_releases(
    line: Line, before: LineJob, earlier: list[int], job: LineJob, releases: list[int]
) -> None:
    """When a job frees each unit, given when the job before it did. The two lists may be one."""
    setups, end, hold = before.setups[job.product], job.earliest, FREES
    for stage in range(len(releases)):
        start = max(end, earlier[stage] + setups[stage])
        end = releases[stage] = start + job.times[stage]
        if hold != FREES:
            releases[stage - 1] = start if hold == HOLDS_TO_START else end
        hold = line.holds[stage]


@kernel
def follow(line: Line, before: LineJob, earlier: list[int], job: LineJob, own: list[int]) -> int:
    """Sets a job's releases, and returns its end."""
    set_releases(line, before, earlier, job, own)
    for stage in range(len(own) - 1 if line.is_no_wait else 0, 0, -1):
        own[stage - 1] = own[stage] - job.times[stage]
    return own[len(own) - 1]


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
def refresh(line: Line) -> None:
    """Brings the heads, the tails and the length up to date."""
    order = line.order
    for place in range(line.fresh_heads + 1, line.count + 1):
        before = order[place - 1]
        set_releases(line, before, before.releases, order[place], order[place].releases)
    for place in range(line.fresh_tails - 1, 0, -1):
        set_tails(line, order[place], order[place + 1])
    line.fresh_heads, line.fresh_tails = line.count, 1
    last = order[line.count].releases
    line.length = last[len(last) - 1]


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
def put_in(line: Line, job: LineJob, place: int) -> None:
    line.count += 1
    for later in range(line.count + 1, place, -1):
        line.order[later] = line.order[later - 1]
    line.order[place] = job
    line.fresh_heads = min(line.fresh_heads, place - 1)
    line.fresh_tails = max(line.fresh_tails, place) + 1


@kernel
def best_place(line: Line, job: LineJob, rng: RandomStream) -> tuple[int, int]:
    """The place and the makespan, on a fresh line. Of equally good places, any may be taken."""
    least, best, ties = NEVER, 1, 0
    for place in range(1, line.count + 2):
        length = length_between(line, line.order[place - 1], job, line.order[place], least)
        if length <= least:
            ties = ties + 1 if length == least else 1
            least, best = length, place if below(rng, ties) == 0 else best
    return best, least


@kernel
def lost_time(earlier: list[int], job: LineJob, own: list[int]) -> int:
    """How long the units are idle, blocked or set up for a job. Early stages count for more."""
    lost = 0
    for stage in range(len(own)):
        lost += (2 * len(own) - stage) * (own[stage] - earlier[stage] - job.times[stage])
    return lost


@kernel
def cost_of(job: LineJob, end: int, penalty: float) -> float:
    """The weighted lateness, and a penalty for each second past the deadline."""
    return job.weight * max(end - job.due, 0) + penalty * max(end - job.deadline, 0)


@kernel
def copy_numbers(source: list[int], target: list[int]) -> None:
    for place in range(len(source)):
        target[place] = source[place]
