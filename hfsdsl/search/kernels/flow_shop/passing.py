"""Simulated annealing that lets jobs pass one another in the buffers of a line.

Each stage has its own order. A move puts one job ahead of a near one in a run of stages, and only
the ends that change are timed again. The costs are those of `line_annealing`.

Most trials delay the whole rest of the line. They are given up just behind the move, by the longest
paths from there to a few late jobs. Moves sweep from front to back, so those paths stay true.
"""

from dataclasses import dataclass
from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.flow_shop.flow_line import LineJob, copy_numbers, cost_of
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below
from hfsdsl.search.kernels.records.shop import NEVER

FARTHEST = 4  # places between the two jobs of a move
TARGETS = 4  # late jobs, each of which stands for an equal share of them all
MARGIN = 2  # places behind a move that are timed before it may be given up
MOVES = 20  # at each place of a sweep


@dataclass(slots=True, eq=False)
class StageOrder:
    """The order of one stage, and its timetable."""

    order: list[int]
    places: list[int]  # by job
    ends: list[int]  # by job, in the trial
    accepted_ends: list[int]
    best: list[int]
    tails: list[int]  # by job and then by target: the longest path from its start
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
    targets: list[int]  # their places in the last stage
    share: float = 0.0  # what it costs to delay the jobs that one target stands for
    focus: int = 0
    moves: int = 0  # made at this focus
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
def retime(search: Passing, number: int, cut: int) -> None:
    """Times a stage from `first` to `cut`, or until the change dies out. Marks it in the next."""
    stage, jobs = search.stages[number], search.jobs
    earlier, later = search.stages[max(number - 1, 0)], stage
    if number + 1 < len(search.stages):
        later = search.stages[number + 1]
    before = jobs[stage.order[stage.first - 1] if stage.first else len(jobs) - 1]
    end = stage.ends[before.index] if stage.first else 0
    for place in range(stage.first, cut + 1):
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
    stage.last = max(stage.last, cut)


@kernel
def rate_of(search: Passing, job: LineJob, end: int) -> float:
    """What it costs to end a job a second later."""
    return cost_of(job, end + 1, search.penalty) - cost_of(job, end, search.penalty)


@kernel
def choose_targets(search: Passing) -> None:
    """Each is the middle one of the late jobs that it stands for."""
    final, total = search.stages[len(search.stages) - 1], 0.0
    for index in final.order:
        total += rate_of(search, search.jobs[index], final.ends[index])
    search.share, total, count = total / TARGETS, 0.0, 0
    for place in range(len(final.order)):
        total += rate_of(search, search.jobs[final.order[place]], final.ends[final.order[place]])
        while count < TARGETS and total >= (count + 0.5) * search.share:
            search.targets[count] = place
            count += 1


@kernel
def measure_tails(search: Passing) -> None:
    final = len(search.stages) - 1
    for number in range(final, -1, -1):
        stage, later = search.stages[number], search.stages[min(number + 1, final)]
        for target in range(TARGETS):
            tail, product = -NEVER, 0
            for place in range(len(stage.order) - 1, -1, -1):
                job = search.jobs[stage.order[place]]
                tail += job.setups[product][number]
                if number < final:
                    tail = max(tail, later.tails[job.index * TARGETS + target])
                elif place == search.targets[target]:
                    tail = 0
                tail, product = tail + job.times[number], job.product
                stage.tails[job.index * TARGETS + target] = tail


@kernel
def change_behind(search: Passing, cut: int) -> float:
    """An estimate of how much more the jobs behind a place cost in the trial."""
    delays = 0
    for target in range(TARGETS):
        if search.targets[target] > cut:
            new = old = -NEVER
            for number in range(len(search.stages)):
                stage = search.stages[number]
                job, after = search.jobs[stage.order[cut]], search.jobs[stage.order[cut + 1]]
                tail = job.setups[after.product][number]
                tail += stage.tails[after.index * TARGETS + target]
                new = max(new, stage.ends[job.index] + tail)
                old = max(old, stage.accepted_ends[job.index] + tail)
            delays += new - old
    return search.share * delays


@kernel
def change_up_to(search: Passing, cut: int) -> float:
    """Times the trial as far as a place, and returns how much more it costs so far."""
    change, final = 0.0, search.stages[len(search.stages) - 1]
    for number in range(len(search.stages)):
        if search.stages[number].first <= search.stages[number].last:
            retime(search, number, cut)
    for place in range(final.first, final.last + 1):
        job = search.jobs[final.order[place]]
        change += cost_of(job, final.ends[job.index], search.penalty)
        change -= cost_of(job, final.accepted_ends[job.index], search.penalty)
    return change


@kernel
def is_hopeless(search: Passing, rise: float) -> bool:
    cut = 0
    for stage in search.stages:
        cut = max(cut, stage.last + MARGIN)
    if cut >= search.targets[TARGETS - 1]:
        return False
    change = change_up_to(search, cut)
    behind = change_behind(search, cut)
    return behind > 0 and change + behind > rise


@kernel
def settle(search: Passing, rise: float) -> int:
    """Times the trial, and keeps it if it costs at most `rise` more. Returns the steps timed."""
    steps, size = 0, len(search.jobs) - 1
    change = inf if is_hopeless(search, rise) else change_up_to(search, size - 1)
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
    place, moves_up = search.focus, below(rng, 2)
    gap = min(1 + below(rng, 1 + below(rng, FARTHEST)), len(order) - 1 - place)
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
        if search.focus == search.moves == 0:
            choose_targets(search)
            measure_tails(search)
        propose_passing(search)
        search.moves = (search.moves + 1) % MOVES
        if search.moves == 0:
            search.focus = (search.focus + 1) % (len(search.jobs) - 2)
        effort -= settle(search, allowance(search.rng, search.temperature))
    return 0
