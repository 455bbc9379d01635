"""Iterated greedy for the makespan of one line, or of several side by side.

After Ruiz and Stützle (2007), and Ruiz, Pan and Naderi (2019) for several lines.
"""

from dataclasses import dataclass
from math import exp, inf, log

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.flow_shop.flow_line import (
    Line,
    best_place,
    lost_time,
    put_in,
    refresh,
    set_releases,
    take_out,
)
from hfsdsl.search.kernels.random_numbers import RandomStream, allowance, below
from hfsdsl.search.kernels.records.shop import NEVER

LEAST_GAIN = 1e-3  # seconds; less is rounding


@dataclass(slots=True, eq=False)
class IteratedGreedy:
    """Lines whose jobs are taken out and put back, with the accepted and the best plan."""

    rng: RandomStream
    lines: list[Line]
    line_of: list[Line]  # by job
    removed: list[int]
    current: list[int]
    best: list[int]
    scratch: list[int]  # by stage
    softness: float  # seconds within which a line counts as nearly the longest
    removed_count: int = 0
    cost: float = inf
    current_cost: float = inf
    best_length: int = NEVER
    fruitless: int = 0  # jobs that have been put back since the last gain
    cursor: int = 0
    temperature: float = 0.0


@kernel
def soft_makespan(search: IteratedGreedy, changed: Line, length: int) -> tuple[int, float]:
    """The makespan if one line had that length, and a little more for each that is near it."""
    longest, near = length, 0.0
    for line in search.lines:
        longest = longest if line is changed else max(longest, line.length)
    for line in search.lines:
        near += exp(((length if line is changed else line.length) - longest) / search.softness)
    return longest, longest + search.softness * log(near)


@kernel
def save_plan(search: IteratedGreedy, plan: list[int]) -> None:
    at = 0
    for line in search.lines:
        for place in range(1, line.count + 2):
            plan[at] = line.order[place].index
            at += 1


@kernel
def load_plan(search: IteratedGreedy, plan: list[int]) -> None:
    at = 0
    for line in search.lines:
        line.count = 0
        while plan[at] < len(search.line_of):
            line.count += 1
            line.order[line.count], search.line_of[plan[at]] = line.jobs[plan[at]], line
            at += 1
        line.order[line.count + 1], line.fresh_heads = line.order[0], 0
        line.fresh_tails = line.count + 1
        at += 1


@kernel
def remove(search: IteratedGreedy, line: Line, place: int) -> None:
    """Takes a job out, and mixes it in among those that wait to be put back."""
    other = below(search.rng, search.removed_count + 1)
    search.removed[search.removed_count] = search.removed[other]
    search.removed[other] = take_out(line, place).index
    search.removed_count += 1


@kernel
def put_back(search: IteratedGreedy) -> None:
    """Gives the next removed job its best place on any line."""
    search.removed_count -= 1
    job, least, best, longest = search.removed[search.removed_count], inf, 1, NEVER
    for line in search.lines:
        refresh(line)
    for line in search.lines:
        if line.jobs[job].fits:
            place, length = best_place(line, line.jobs[job], search.rng)
            makespan, cost = soft_makespan(search, line, length)
            cost += LEAST_GAIN * (length - line.length) / (makespan + 1)  # for lines with slack
            if cost < least:
                least, best, longest, search.line_of[job] = cost, place, makespan, line
    put_in(search.line_of[job], search.line_of[job].jobs[job], best)
    search.fruitless = 0 if least < search.cost - LEAST_GAIN else search.fruitless + 1
    search.cost = least if search.removed_count == 0 else inf
    if search.removed_count == 0 and longest < search.best_length:
        search.best_length = longest
        save_plan(search, search.best)


@kernel
def judge_and_ruin(search: IteratedGreedy) -> None:
    """Keeps or drops a local optimum, then takes out a few jobs: scattered, or in a row."""
    rng, jobs = search.rng, len(search.line_of)
    if search.cost <= search.current_cost + allowance(rng, search.temperature) + LEAST_GAIN:
        search.current_cost = search.cost
        save_plan(search, search.current)
    else:
        load_plan(search, search.current)
    search.cost, line, place, in_a_row = inf, search.lines[0], NEVER, below(rng, 2)
    for _ in range(min(2 + below(rng, 5), jobs)):
        while place > line.count:
            line = search.lines[below(rng, len(search.lines))]
            place = 1 + below(rng, line.count)
        remove(search, line, place)
        place = place if in_a_row else NEVER


@kernel
def remove_next(search: IteratedGreedy) -> None:
    """Takes the jobs in the order of the best plan so far."""
    search.cursor = (search.cursor + 1) % len(search.best)
    job, place = search.best[search.cursor], 1
    if job < len(search.line_of):
        line = search.line_of[job]
        while line.order[place].index != job:
            place += 1
        remove(search, line, place)


@entry
def iterate(search: IteratedGreedy, effort: int) -> int:
    """Effort is counted in places tried."""
    while effort > 0:
        if search.removed_count:
            put_back(search)
            effort -= len(search.best)
        elif search.fruitless < len(search.line_of):
            remove_next(search)
        else:
            judge_and_ruin(search)
    return search.best_length


@entry
def go_to_best(search: IteratedGreedy, _: int) -> int:
    """Starts a run from `best`."""
    load_plan(search, search.best)
    search.cost = search.current_cost = inf
    search.removed_count = search.fruitless = 0
    return 0


@entry
def fit_profile(search: IteratedGreedy, first: int) -> int:
    """Builds a single line from one job on, always adding the job that loses least time."""
    line, count = search.lines[0], len(search.line_of)
    order = line.order
    for index in range(count + 1):
        order[index + 1] = line.jobs[(first + index) % count if index < count else count]
    for place in range(1, count + 1):
        least, before = NEVER, order[place - 1]
        for other in range(place, count + 1 if place > 1 else 2):
            set_releases(line, before, before.releases, order[other], search.scratch)
            lost = lost_time(before.releases, order[other], search.scratch)
            if lost < least:
                least, order[place], order[other] = lost, order[other], order[place]
        set_releases(line, before, before.releases, order[place], order[place].releases)
    line.count, line.fresh_heads, line.fresh_tails = count, count, count + 1
    search.removed_count = min(count - 1, 20)  # the last ones were left over, so they fit badly
    for index in range(search.removed_count):
        search.removed[index] = take_out(line, line.count).index
    return search.removed_count
