"""Keeping or undoing the move on trial."""

from math import sqrt

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.evaluation.lateness import plays_in_time
from hfsdsl.search.kernels.evaluation.objective import ROUNDING, finish
from hfsdsl.search.kernels.evaluation.putting_off import pin_units, put_off
from hfsdsl.search.kernels.evaluation.tails import soft_end, soft_load
from hfsdsl.search.kernels.records.shop import WHOLE
from hfsdsl.search.kernels.search_state import (
    Search,
    end_trial,
    first_changed,
    last_changed,
    save_all,
)
from hfsdsl.search.kernels.timetabling.sequencing import rewind


@kernel
def cost_of(search: Search) -> float:
    is_guided = search.guide > 0 and search.shop.share_cut == 0
    cost = search.guide * soft_end(search.shop) if is_guided else 0.0
    if search.load_guide > 0:
        cost += search.load_guide * soft_load(search.shop)
    cost += search.date_guide * search.lateness[search.shop.length]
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


@kernel
def note_spread(search: Search) -> None:
    values = search.shop.values
    for level in range(len(values) if values[0] <= search.values[0] else 1):
        if values[level] > search.values[level] + ROUNDING:
            search.spread[level] += sqrt(values[level] - search.values[level])
            search.changes[level] += 1


@kernel
def keep_timetable(search: Search, position: int) -> None:
    """As far as it is placed, from an entry on."""
    for later in range(position, search.shop.position + 1):
        search.kept_marks[later] = search.shop.marks[later]
        search.kept_lateness[later] = search.lateness[later]
    if search.is_sticky:
        pin_units(search.shop, position)


@kernel
def take_current(search: Search, position: int) -> None:
    search.cost = cost_of(search)
    for level in range(len(search.values)):
        search.values[level] = search.shop.values[level]
    keep_timetable(search, position)


@kernel
def complete(search: Search, changed: int, rise: float) -> bool:
    """Finishes the timetable and measures it, unless it is plain that it costs `rise` more."""
    if search.puts_off:
        put_off(search)
    if not plays_in_time(search, search.shop.length, changed, rise):
        return False
    finish(search.shop)
    return True


@kernel
def passes_in_full(search: Search, changed: int, limit: float) -> bool:
    if not complete(search, changed, limit - search.cost):
        return False
    note_spread(search)
    note_if_best(search)
    return cost_of(search) <= limit


@kernel
def judge_move(search: Search, limit: float) -> None:
    """Keeps the move on trial if it costs no more than the limit.

    All that it has changed is placed first, since that often lies just as before.
    """
    shop, position = search.shop, first_changed(search)
    changed = last_changed(search) + 1 if shop.reading == WHOLE else shop.length + 1
    is_local = changed <= shop.length and len(shop.gates) == 0 and not search.puts_off
    rewind(shop, position)
    is_kept = not is_local or plays_in_time(search, changed, changed, limit - search.cost)
    if is_kept and is_local and shop.marks[changed] == search.kept_marks[changed]:
        keep_timetable(search, position)
    elif is_kept and passes_in_full(search, changed, limit):
        take_current(search, position)
    else:
        is_kept = False
        rewind(shop, position)
    end_trial(search, is_kept)
