"""Simulated annealing on a shop."""

from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.annealing.acceptance import judge_move
from hfsdsl.search.kernels.annealing.focus import move_focus, open_first_window, open_window
from hfsdsl.search.kernels.moves.neighbourhoods import RESIZE, draw_move, make_move, relocate
from hfsdsl.search.kernels.moves.sizing import resize
from hfsdsl.search.kernels.moves.supplying import cover_draws
from hfsdsl.search.kernels.random_numbers import allowance, below
from hfsdsl.search.kernels.records.shop import WHOLE, Order
from hfsdsl.search.kernels.search_state import (
    Search,
    changes_amounts,
    choice_count,
    end_trial,
    load_job,
    load_ranking,
    note_entries,
    place_of,
    save_all,
    touch,
)
from hfsdsl.search.kernels.timetabling.sequencing import rewind

PLACES_TRIED = 10  # for each batch on an excursion
SHAKES = 200  # random changes of size, after which an order has forgotten its old ones


@kernel
def try_excursion(search: Search, limit: float) -> None:
    """Batches of new sizes seldom fit where they stand, so they get to look for better places."""
    shop, count = search.shop, search.touched_count
    for index in range(count):
        job = search.travellers[index] = search.touched[index]
        for at in range(place_of(job), place_of(job) + choice_count(job)):
            search.start[at] = search.kept[at]
    for position in range(search.first, search.end):
        search.start_sequence[position] = search.kept_sequence[position].index
    judge_move(search, inf)
    for attempt in range(PLACES_TRIED * count):
        if search.cost > limit and relocate(search, search.travellers[attempt % count]):
            judge_move(search, search.cost)
    if search.cost <= limit:
        return
    for index in range(count):
        touch(search, search.travellers[index])
        load_job(shop, search.travellers[index], search.start)
    search.low, search.high = search.first, search.end - 1
    for position in range(search.first, search.end):
        shop.sequence[position] = shop.steps[search.start_sequence[position]]
    judge_move(search, inf)


@kernel
def try_move(search: Search) -> None:
    search.shop.effort += 1
    kind = draw_move(search)
    if not make_move(search, kind):
        end_trial(search, False)
        return
    if len(search.shop.items) and changes_amounts(search):
        cover_draws(search)
    limit = search.cost + allowance(search.rng, search.temperature)
    is_resized = kind == RESIZE and search.touched_count > 1 and search.shop.reading == WHOLE
    if is_resized and not search.shop.has_materials and below(search.rng, 2):
        try_excursion(search, limit)
    else:
        judge_move(search, limit)


@entry
def anneal(search: Search, effort: int) -> int:
    """Tries moves until it has placed so many steps."""
    effort += search.shop.effort
    while search.shop.effort < effort:
        try_move(search)
        move_focus(search)
    return search.shop.effort


@kernel
def extra_batches(order: Order) -> int:
    used = 0
    for job in order.jobs:
        used += job.is_used
    return used - order.fewest


@entry
def shake_sizes(search: Search, index: int) -> int:
    """Parts an order into batches at random, more than its fewest if it can, and locks them."""
    order = search.shop.orders[index]
    wanted = 1 + below(search.rng, extra_batches(order) + 1)
    for _ in range(SHAKES):
        before = extra_batches(order)
        least, most = min(before, wanted), max(before, wanted)
        search.low = search.high = search.focus
        job = order.jobs[below(search.rng, len(order.jobs))]
        if resize(search, job) and least <= extra_batches(order) <= most:
            judge_move(search, inf)
        else:
            end_trial(search, False)
    search.locked = index
    return 0


@entry
def restart(search: Search, reading: int) -> int:
    """Goes to the choices in `start`, and leaves their whole timetable in the shop."""
    shop = search.shop
    rewind(shop, 0)
    shop.reading, shop.length = reading, search.size
    for job in shop.jobs:
        load_job(shop, job, search.start)
        job.entered = 0
    load_ranking(shop, search.start)
    for position in range(search.size):
        shop.sequence[position] = shop.steps[search.start_sequence[position]]
    note_entries(search, 0, search.size - 1)
    open_window(search, 0, 0)
    return shop.depth


@entry
def bookmark(search: Search, width: int) -> int:
    """Saves the current choices in `start`, and opens a window at the front."""
    open_first_window(search, width)
    save_all(search, search.start, search.start_sequence)
    return search.size
