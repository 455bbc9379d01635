"""Simulated annealing that lets jobs pass one another in the buffers of a line.

Each stage has its own order. A move puts one job ahead of a near one in a run of stages, and only
the ends that change are timed again. The costs are those of `line_annealing`.
"""

from dataclasses import dataclass
from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.flow_shop.flow_line import LineJob, copy_numbers, cost_of
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below

FARTHEST = 4  # places between the two jobs of a move


@dataclass(slots=True, eq=False)
class StageOrder:
    """The order of one stage, and its timetable."""

    order: list[int]
    places: list[int]  # by job
    ends: list[int]  # by job, in the trial
    accepted_ends: list[int]
    best: list[int]
    first: int  # the places that the trial bears on
    last: int
    source: int = 0  # the trial has shifted the job at this place
    target: int = 0


@dataclass(slots=True, eq=False)
class Passing:
    """A line whose stages all free their units."""

    rng: RandomStream
    jobs: list[LineJob]  # the last is the edge
    stages: list[StageOrder]
    penalty: float  # for each second past a deadline
    cost: float = 0.0
    best_cost: float = inf
    temperature: float = 0.0


@kernel
def shift(stage: StageOrder, source: int, target: int) -> None:
    job, step = stage.order[source], 1 if target > source else -1
    while source != target:
        stage.order[source] = stage.order[source + step]
        stage.places[stage.order[source]] = source
        source += step
    stage.order[target], stage.places[job] = job, target


@kernel
def retime(search: Passing, number: int) -> None:
    """Times a stage from `first` until the change dies out, and marks its effect on the next."""
    stage, jobs = search.stages[number], search.jobs
    earlier, later = search.stages[max(number - 1, 0)], stage
    if number + 1 < len(search.stages):
        later = search.stages[number + 1]
    before = jobs[stage.order[stage.first - 1] if stage.first else len(jobs) - 1]
    end = stage.ends[before.index] if stage.first else 0
    for place in range(stage.first, len(stage.order)):
        job = jobs[stage.order[place]]
        ready = earlier.ends[job.index] if number else job.earliest
        end = max(end + before.setups[job.product][number], ready) + job.times[number]
        if end != stage.ends[job.index]:
            stage.ends[job.index] = end
            later.first = min(later.first, later.places[job.index])
            later.last = max(later.last, later.places[job.index])
        elif place > stage.last:
            stage.last = place
            return
        before = job
    stage.last = len(stage.order) - 1


@kernel
def settle(search: Passing, rise: float) -> int:
    """Times the trial, and keeps it if it costs at most `rise` more. Returns the steps timed."""
    steps, change, final = 0, 0.0, search.stages[len(search.stages) - 1]
    for number in range(len(search.stages)):
        if search.stages[number].first <= search.stages[number].last:
            retime(search, number)
    for place in range(final.first, final.last + 1):
        job = search.jobs[final.order[place]]
        change += cost_of(job, final.ends[job.index], search.penalty)
        change -= cost_of(job, final.accepted_ends[job.index], search.penalty)
    is_kept = change <= rise
    for stage in search.stages:
        new = stage.ends if is_kept else stage.accepted_ends
        old = stage.accepted_ends if is_kept else stage.ends
        for place in range(stage.first, stage.last + 1):
            old[stage.order[place]] = new[stage.order[place]]
            steps += 1
        if not is_kept:
            shift(stage, stage.target, stage.source)
        stage.first, stage.last, stage.source, stage.target = len(stage.order), -1, 0, 0
    search.cost += change if is_kept else 0.0
    if search.cost < search.best_cost:
        search.best_cost = search.cost
        for stage in search.stages:
            copy_numbers(stage.order, stage.best)
    return steps


@kernel
def propose_passing(search: Passing) -> None:
    """Two jobs change their order from some stage on, up to it, between two, or everywhere."""
    rng, count = search.rng, len(search.stages)
    number, kind = below(rng, count), below(rng, 8)
    order = search.stages[number].order
    gap = min(1 + below(rng, 1 + below(rng, FARTHEST)), len(order) - 1)
    place, moves_up = below(rng, len(order) - gap), below(rng, 2)
    ahead, behind = order[place], order[place + gap]
    low = 0 if kind < 4 else number
    high = number if kind < 3 else number + below(rng, count - number) if kind == 4 else count - 1
    for other in range(low, high + 1):
        stage = search.stages[other]
        first, last = stage.places[ahead], stage.places[behind]
        if first < last:
            stage.first, stage.last = first, last
            stage.source, stage.target = last if moves_up else first, first if moves_up else last
            shift(stage, stage.source, stage.target)


@entry
def anneal_passing(search: Passing, effort: int) -> int:
    """Effort is counted in steps timed. The first call times the orders that were given."""
    if search.best_cost == inf:
        settle(search, inf)
    while effort > 0:
        propose_passing(search)
        effort -= settle(search, allowance(search.rng, search.temperature))
    return 0
