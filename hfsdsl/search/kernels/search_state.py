"""The state of an annealing run, and saving and restoring the choices that it makes."""

from dataclasses import dataclass

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.materials.pulling import was_seen
from hfsdsl.search.kernels.random_numbers import RandomStream
from hfsdsl.search.kernels.records.shop import ANY, NOTHING, Job, Shop, Step

JOB_CHOICES, STEP_CHOICES = 4, 5


@dataclass(slots=True, eq=False)
class Search:
    """Lists by level have the faults first, like `Shop.values`."""

    shop: Shop
    rng: RandomStream
    move_weights: list[int]  # kinds of move, each as often as it should be tried
    size: int  # of the whole sequence; the shop's may be cut short behind a window

    weights: list[float]
    least_weights: list[float]
    values: list[float]  # of the current choices
    spread: list[float]  # over moves for the worse, the sum of the square roots of their changes
    changes: list[int]  # and how many of those there were

    # For the guide to dates.
    dates: list[int]  # by job
    urgencies: list[float]  # by job: the weight of its lateness
    lateness: list[float]  # of all that is placed before each entry
    kept_lateness: list[float]
    step_seconds: float  # the mean length of a step

    # For putting steps off.
    wanted: list[int]  # by job: the end that suits it best
    harmless: list[int]  # and the latest that costs nothing
    keeps_makespan: bool
    needed_from: list[list[int]]  # scratch, by team: rising times, one for each member

    start: list[int]  # choices by job
    start_sequence: list[int]
    best: list[int]
    best_sequence: list[int]
    best_values: list[float]

    # What the move on trial has changed.
    kept: list[int]
    kept_sequence: list[Step]
    kept_marks: list[int]
    touched: list[Job]
    travellers: list[Job]  # those that an excursion has changed; `start` keeps their old choices
    touched_count: int = 0
    is_reranked: bool = False
    low: int = 0  # the first and last entries that it may have moved
    high: int = 0

    crew_moves: int = 0  # moves on crew sizes, beside those in `move_weights`
    is_sticky: bool = True  # units once chosen are pinned
    level: int = 1  # the one being annealed; those before it act as constraints
    temperature: float = 0.0
    guide: float = 0.0  # the weight of the soft makespan
    load_guide: float = 0.0  # and of the bottlenecks' load
    date_guide: float = 0.0  # and of the soft lateness
    warps: bool = False  # late batches delay no others
    puts_off: bool = False  # each timetable is timed backwards
    locked: int = NOTHING  # an order whose batches keep their sizes
    cost: float = 0.0
    width: int = 0  # of the window; the whole sequence if 0
    first: int = 0  # the window's first entry
    end: int = 0
    focus: int = 0
    passes: int = 0


@kernel
def choice_count(job: Job) -> int:
    return JOB_CHOICES + STEP_CHOICES * len(job.steps)


@kernel
def place_of(job: Job) -> int:
    return job.index * choice_count(job)


@kernel
def save_job(job: Job, saved: list[int]) -> None:
    at = place_of(job)
    saved[at], saved[at + 1], saved[at + 2] = job.graph.index, job.mass, job.is_used
    saved[at + 3] = job.waits_for
    at += JOB_CHOICES
    for step in job.steps:
        saved[at], saved[at + 1] = step.pin, step.crew_pin
        saved[at + 2], saved[at + 3] = step.first_seat, step.not_before
        saved[at + 4] = step.cleans
        at += STEP_CHOICES


@kernel
def load_job(shop: Shop, job: Job, saved: list[int]) -> None:
    at = place_of(job)
    if job.origin is shop.blank:
        job.graph, job.mass = job.graphs[saved[at]], saved[at + 1]
        job.is_used = saved[at + 2] != 0
    job.waits_for = saved[at + 3]
    at += JOB_CHOICES
    for step in job.steps:
        step.pin, step.crew_pin = saved[at], saved[at + 1]
        step.first_seat, step.not_before = saved[at + 2], saved[at + 3]
        step.cleans = saved[at + 4]
        at += STEP_CHOICES


@kernel
def save_ranking(shop: Shop, saved: list[int]) -> None:
    """It lies behind the jobs' choices."""
    for index in range(len(shop.ranking)):
        saved[len(saved) - len(shop.ranking) + index] = shop.ranking[index]


@kernel
def load_ranking(shop: Shop, saved: list[int]) -> None:
    for index in range(len(shop.ranking)):
        shop.ranking[index] = saved[len(saved) - len(shop.ranking) + index]


@kernel
def keep_ranking(search: Search) -> None:
    """To be called before a move changes the ranking."""
    save_ranking(search.shop, search.kept)
    search.is_reranked = True


@kernel
def save_all(search: Search, choices: list[int], sequence: list[int]) -> None:
    for position in range(search.size):
        sequence[position] = search.shop.sequence[position].index
    for job in search.shop.jobs:
        save_job(job, choices)
    save_ranking(search.shop, choices)


@kernel
def touch(search: Search, job: Job) -> None:
    """To be called before a move changes any of a job's choices."""
    if not job.is_touched:
        job.is_touched = True
        save_job(job, search.kept)
        search.touched[search.touched_count] = job
        search.touched_count += 1


@kernel
def unpin(search: Search, job: Job, stage: int) -> None:
    """Leaves a job's steps from a stage on to the greedy rule."""
    touch(search, job)
    for index in range(stage, len(job.steps)):
        step = job.steps[index]
        step.pin, step.crew_pin, step.not_before, step.cleans = ANY, ANY, 0, NOTHING


@kernel
def changes_amounts(search: Search) -> bool:
    """Whether the move on trial bears on what any job may draw or serve."""
    found = search.is_reranked
    for index in range(search.touched_count if search.shop.has_materials else 0):
        job, at = search.touched[index], place_of(search.touched[index])
        found |= job.mass != search.kept[at + 1] or int(job.is_used) != search.kept[at + 2]
    return found


@kernel
def first_changed(search: Search) -> int:
    position = 0 if search.puts_off or changes_amounts(search) else search.low
    for index in range(search.touched_count):
        job = search.touched[index]
        position = 0 if job.may_be_called else min(position, job.entered)
        position = min(position, job.seen_at) if was_seen(search.shop, job) else position
    return position


@kernel
def last_changed(search: Search) -> int:
    """For a sequence of whole batches."""
    position = search.size if changes_amounts(search) else search.high
    for index in range(search.touched_count):
        job = search.touched[index]
        is_placed_there = job.origin is search.shop.blank and len(job.makes) == 0
        position = max(position, job.entered if is_placed_there else search.size)
    return position


@kernel
def note_entries(search: Search, low: int, high: int) -> None:
    """Keeps a stretch of the sequence. A batch under way may be moved on by any other."""
    shop = search.shop
    for position in range(high, low - 1, -1):
        step = search.kept_sequence[position] = shop.sequence[position]
        if step.job.entered >= low and step.job.origin is shop.blank:
            step.job.entered = position


@kernel
def end_trial(search: Search, is_kept: bool) -> None:
    shop = search.shop
    for index in range(search.touched_count):
        job = search.touched[index]
        job.is_touched = False
        if not is_kept:
            load_job(shop, job, search.kept)
    if search.is_reranked and not is_kept:
        load_ranking(shop, search.kept)
    search.touched_count, search.is_reranked = 0, False
    if is_kept:
        note_entries(search, search.low, search.high)
    else:
        for position in range(search.low, search.high + 1):
            shop.sequence[position] = search.kept_sequence[position]
