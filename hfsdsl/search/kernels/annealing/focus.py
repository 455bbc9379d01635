"""Where the next move is made.

The focus sweeps along the sequence, so a trial places only what comes after it. A long sequence is
annealed a window at a time, with just enough placed behind the window to judge a move by.
"""

from math import inf

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.annealing.acceptance import complete, note_if_best, take_current
from hfsdsl.search.kernels.evaluation.lateness import plays_in_time
from hfsdsl.search.kernels.evaluation.objective import ROUNDING
from hfsdsl.search.kernels.evaluation.tails import measure_tails, note_cut
from hfsdsl.search.kernels.random_numbers import below
from hfsdsl.search.kernels.search_state import Search
from hfsdsl.search.kernels.timetabling.sequencing import rewind

MARGIN = 4  # batches that are placed behind a window
MOST_PASSES = 12  # in a window; a narrow one gets fewer
PRESSURE = 1.02  # by which a constraint's weight grows in each pass that ends with it broken


@kernel
def open_window(search: Search, first: int, width: int) -> None:
    """A width of 0 opens the whole sequence."""
    shop = search.shop
    if width:
        complete(search, 0, inf)
    for unit in shop.units:
        unit.whole_load, unit.load_outside = unit.load, 0
    rewind(shop, min(first, shop.length - 1))
    search.first = search.focus = first
    search.end = min(first + width, search.size) if width else search.size
    shop.length = min(search.end + MARGIN, search.size)
    note_cut(shop, search.size)
    plays_in_time(search, first, 0, inf)
    shop.bottom, search.passes = shop.depth, 0
    complete(search, 0, inf)
    if width:
        for unit in shop.units:
            unit.load, unit.load_outside = unit.whole_load, unit.whole_load - unit.load
    note_if_best(search)
    take_current(search, first)


@entry
def open_first_window(search: Search, width: int) -> int:
    search.width = width
    open_window(search, 0, 0)
    measure_tails(search.shop)
    open_window(search, 0, width)
    return search.end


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
    is_done = search.passes >= min(search.width // 2, MOST_PASSES)
    if search.width == 0:
        press_constraints(search, PRESSURE)
    elif is_done and search.end < search.size:
        stride = search.width // 2
        open_window(search, search.first + stride - below(search.rng, stride // 2), search.width)
    elif is_done:
        pressure = PRESSURE**search.passes
        open_window(search, 0, 0)
        press_constraints(search, pressure)
        open_first_window(search, search.width)
