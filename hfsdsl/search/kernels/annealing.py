"""Simulated annealing on a shop.

The focus sweeps along the sequence, so a trial places only what comes after it. A long sequence is
annealed a window at a time, with just enough placed behind the window to judge a move by.
"""

from math import sqrt

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.chance import allowance, below
from hfsdsl.search.kernels.choices import (
    Search,
    end_trial,
    first_changed,
    last_changed,
    load_job,
    note_entries,
    save_all,
)
from hfsdsl.search.kernels.costing import ROUNDING, finish, measure
from hfsdsl.search.kernels.moves import make_move
from hfsdsl.search.kernels.sequencing import play, rewind
from hfsdsl.search.kernels.shop import ANY, NOTHING, WHOLE, Shop
from hfsdsl.search.kernels.tails import measure_tails, note_cut, soft_end

PASSES_IN_A_WINDOW = 12
PRESSURE = 1.02  # by which a constraint's weight grows in each pass that ends with it broken


@kernel
def cost_of(search: Search) -> float:
    is_guided = search.guide > 0 and search.shop.share_cut == 0
    cost = search.guide * soft_end(search.shop) if is_guided else 0.0
    for level in range(len(search.weights)):
        cost += search.weights[level] * search.shop.values[level]
    return cost


@kernel
def is_better(values: list[float], others: list[float]) -> bool:
    for level in range(len(values)):
        if abs(values[level] - others[level]) > ROUNDING:
            return values[level] < others[level]
    return False


@kernel
def note_if_best(search: Search) -> None:
    shop = search.shop
    if shop.bottom or shop.length < search.size or not is_better(shop.values, search.best_values):
        return
    for level in range(len(shop.values)):
        search.best_values[level] = shop.values[level]
    save_all(search, search.best, search.best_sequence)
    search.improvements += 1


@kernel
def pin_units(shop: Shop, turn: int) -> None:
    """Pins the units of all jobs that have steps from an entry on."""
    depth = shop.depth - 1
    while depth >= 0 and shop.placed[depth].turn >= turn:
        if shop.placed[depth].is_last:
            for step in shop.placed[depth].job.steps:
                step.pin = ANY if step.turn == NOTHING else step.stop.unit.index
        depth -= 1


@kernel
def keep_timetable(search: Search, turn: int) -> None:
    """As far as it is placed, from an entry on."""
    for later in range(turn, search.shop.turn + 1):
        search.kept_marks[later] = search.shop.marks[later]
    if search.is_sticky:
        pin_units(search.shop, turn)


@kernel
def take_current(search: Search, turn: int) -> None:
    search.cost = cost_of(search)
    for level in range(len(search.values)):
        search.values[level] = search.shop.values[level]
    keep_timetable(search, turn)


@kernel
def open_window(search: Search, first: int, width: int) -> None:
    """A width of 0 opens the whole sequence."""
    shop = search.shop
    rewind(shop, min(first, shop.length - 1))
    search.first = search.focus = first
    search.end = min(first + width, search.size) if width else search.size
    shop.length = min(search.end + search.margin, search.size)
    note_cut(shop, search.size)
    play(shop, first)
    shop.bottom, search.passes = shop.depth, 0
    finish(shop)
    note_if_best(search)
    take_current(search, first)


@kernel
def press_constraints(search: Search, pressure: float) -> None:
    """Keeps the faults and the earlier levels at their best about half of the time."""
    for level in range(search.level):
        target = search.best_values[level] if level else 0.0
        weight = search.weights[level]
        is_broken = search.values[level] > target + ROUNDING
        changed = min(weight * pressure, 1e9) if is_broken else weight / pressure
        changed = max(changed, search.least_weights[level])
        search.cost += (changed - weight) * search.values[level]
        search.weights[level] = changed


@kernel
def move_focus(search: Search) -> None:
    search.focus += 1
    if search.focus < search.end:
        return
    search.focus = search.first
    search.passes += 1
    if search.width == 0:
        press_constraints(search, PRESSURE)
    elif search.passes >= PASSES_IN_A_WINDOW and search.end < search.size:
        stride = search.width // 2
        open_window(search, search.first + stride - below(search.dice, stride // 2), search.width)
    elif search.passes >= PASSES_IN_A_WINDOW:
        open_window(search, 0, 0)
        press_constraints(search, PRESSURE**PASSES_IN_A_WINDOW)
        open_first_window(search, search.width)


@kernel
def note_spread(search: Search) -> None:
    values = search.shop.values
    for level in range(len(values) if values[0] <= search.values[0] else 1):
        if values[level] > search.values[level] + ROUNDING:
            search.spread[level] += sqrt(values[level] - search.values[level])
            search.changes[level] += 1


@kernel
def changes_nothing(search: Search) -> bool:
    """Places all that a move has changed, and tells whether it lies as before. It often does."""
    shop, turn = search.shop, last_changed(search) + 1
    if shop.reading != WHOLE or len(shop.gates) or turn > shop.length:
        return False
    play(shop, turn)
    return shop.marks[turn] == search.kept_marks[turn]


@kernel
def rough_cost(search: Search, turn: int) -> float:
    """With no operators for what is not yet placed, which is much quicker and seldom too high."""
    shop = search.shop
    play(shop, turn)
    turn, shop.is_rough = shop.turn, True
    play(shop, shop.length)
    shop.is_rough = False
    measure(shop)
    cost = cost_of(search)
    rewind(shop, turn)
    return cost


@kernel
def is_accepted(search: Search, turn: int) -> bool:
    shop = search.shop
    rewind(shop, turn)
    if changes_nothing(search):
        keep_timetable(search, turn)
        search.stats[search.kind * 5 + 2] += 1
        return True
    limit = search.cost + allowance(search.dice, search.temperature)
    if search.screens and shop.turn < shop.length and rough_cost(search, turn) > limit:
        return False
    finish(shop)
    note_spread(search)
    note_if_best(search)
    if cost_of(search) > limit:
        return False
    search.stats[search.kind * 5 + 3] += 1
    search.stats[search.kind * 5 + 4] += cost_of(search) < search.cost - 0.003
    take_current(search, turn)
    return True


@kernel
def try_move(search: Search) -> None:
    search.shop.effort += 1
    is_kept = make_move(search)
    before = search.shop.effort
    if is_kept:
        turn = first_changed(search)
        is_kept = is_accepted(search, turn)
        if not is_kept:
            rewind(search.shop, turn)
        search.moves += 1
        search.accepted += is_kept
        search.stats[search.kind * 5] += 1
        search.stats[search.kind * 5 + 1] += search.shop.effort - before
    end_trial(search, is_kept)


@entry
def anneal(search: Search, effort: int) -> int:
    """Tries moves until it has placed so many steps."""
    effort += search.shop.effort
    while search.shop.effort < effort:
        try_move(search)
        move_focus(search)
    return search.improvements


@entry
def restart(search: Search, reading: int) -> int:
    """Goes to the choices in `start`, and leaves their whole timetable in the shop."""
    shop = search.shop
    rewind(shop, 0)
    shop.reading, shop.length = reading, search.size
    for job in shop.jobs:
        load_job(shop, job, search.start)
        job.entered = 0
    for turn in range(search.size):
        shop.sequence[turn] = shop.steps[search.start_sequence[turn]]
    note_entries(search, 0, search.size - 1)
    open_window(search, 0, 0)
    return shop.depth


@entry
def open_first_window(search: Search, width: int) -> int:
    search.width = width
    open_window(search, 0, 0)
    measure_tails(search.shop)
    open_window(search, 0, width)
    return search.end


@entry
def bookmark(search: Search, width: int) -> int:
    """Saves the current choices in `start`, and opens a window at the front."""
    open_first_window(search, width)
    save_all(search, search.start, search.start_sequence)
    return search.size
