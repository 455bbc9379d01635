"""Simulated annealing for the weighted tardiness of lines, with release dates and deadlines.

Flow time is the case of jobs that are due at once. A trial is timed from the first job that moved,
and given up as soon as the delay to the jobs behind it shows that it will not be accepted.
"""

from dataclasses import dataclass
from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.flow_shop.flow_line import (
    Line,
    LineJob,
    copy_numbers,
    cost_of,
    follow,
)
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below, uniform
from hfsdsl.search.kernels.records.shop import NEVER

MISSED = 1e12  # so that the best plan misses a deadline only while all plans have


@dataclass(slots=True, eq=False)
class Place:
    """The accepted plan as it stands after one of its entries."""

    job: LineJob
    releases: list[int]
    line: int = 0  # of the next entry
    cost: float = 0.0  # so far
    is_missed: bool = False  # some deadline so far
    rate: float = 0.0  # what it costs to end this job a second later
    slope: float = 0.0  # the same for all the later jobs of its line


@dataclass(slots=True, eq=False)
class LineAnnealing:
    """A plan for some lines, the trial that is made of it, and the best one so far."""

    rng: RandomStream
    lines: list[Line]
    plan: list[int]
    trial: list[int]
    best: list[int]
    places: list[Place]  # one for the start, and then one after each entry
    scratch: list[int]  # by stage
    penalty: float  # for each second past a deadline
    has_release_dates: bool  # behind which a delay may come to nothing
    best_cost: float = inf
    temperature: float = 0.0


@kernel
def delay_behind(search: LineAnnealing, old: list[int]) -> float:
    """An estimate of how much later the rest of the line ends in the trial."""
    least, total = NEVER, 0
    for stage in range(len(old)):
        least = min(least, search.scratch[stage] - old[stage])
        total += search.scratch[stage] - old[stage]
    delay = (least + total / len(old)) / 2
    return min(delay, 0.0) if search.has_release_dates else delay


@kernel
def stopped_at(search: LineAnnealing, first: int, last: int, rise: float) -> int:
    """The entry at which the trial is given up. If it costs at most `rise` more, there is none."""
    start, size = search.places[first], len(search.plan)
    before, earlier, number, cost = start.job, start.releases, start.line, start.cost
    limit = search.places[size].cost + rise
    for at in range(first, size):
        line, old = search.lines[number], search.places[at + 1]
        job = line.jobs[search.trial[at]]
        cost += cost_of(job, follow(line, before, earlier, job, search.scratch), search.penalty)
        if cost > limit or not job.fits:
            return at
        before, earlier = job, search.scratch
        if job is line.order[0]:
            if at >= last:
                return size if cost - old.cost <= rise else at
            number += 1
            before, earlier = search.lines[number].order[0], job.releases
        elif at > last and cost - old.cost + old.slope * delay_behind(search, old.releases) > rise:
            return at
    return size


@entry
def accept_trial(search: LineAnnealing, first: int) -> int:
    """Makes the trial the plan. They differ from `first` on."""
    places, size = search.places, len(search.plan)
    for at in range(first, size):
        before, place = places[at], places[at + 1]
        line, search.plan[at] = search.lines[before.line], search.trial[at]
        place.job, place.line = line.jobs[search.plan[at]], before.line
        end = follow(line, before.job, before.releases, place.job, place.releases)
        place.cost = before.cost + cost_of(place.job, end, search.penalty)
        place.is_missed = before.is_missed or end > place.job.deadline
        place.rate = place.job.weight if end > place.job.due else 0.0
        place.rate += search.penalty if end > place.job.deadline else 0.0
        if place.job is line.order[0] and at + 1 < size:
            place.line += 1
            place.job = search.lines[place.line].order[0]
            copy_numbers(place.job.releases, place.releases)
    for at in range(size - 1, 0, -1):
        is_edge = places[at].line > places[at - 1].line
        places[at].slope = 0.0 if is_edge else places[at + 1].slope + places[at + 1].rate
    cost = places[size].cost + (MISSED if places[size].is_missed else 0.0)
    if cost < search.best_cost:
        search.best_cost = cost
        copy_numbers(search.plan, search.best)
    return 0


@kernel
def propose(search: LineAnnealing) -> tuple[int, int]:
    """Swaps two entries, or shifts a few in a row. Near moves are likelier than far ones."""
    rng, plan, trial = search.rng, search.plan, search.trial
    movable = len(plan) - 1  # the last edge stays
    width = min(1 + int(movable ** uniform(rng)), movable)
    first = below(rng, movable - width + 1)
    last, kind = first + width - 1, below(rng, 8)
    if kind < 3:
        trial[first], trial[last] = plan[last], plan[first]
        return first, last
    count = min(1 if kind < 7 else 2 + below(rng, 3), width - 1)
    source = first + (count if below(rng, 2) else width - count)
    for at in range(first, last + 1):
        trial[at] = plan[source]
        source = first if source == last else source + 1
    return first, last


@entry
def anneal_lines(search: LineAnnealing, effort: int) -> int:
    """Effort is counted in jobs timed."""
    size = len(search.plan)
    while effort > 0:
        first, last = propose(search)
        stopped = stopped_at(search, first, last, allowance(search.rng, search.temperature))
        effort -= stopped - first + 1
        if stopped == size:
            effort -= size - first
            accept_trial(search, first)
        for at in range(first, last + 1):
            search.trial[at] = search.plan[at]
    return 0
