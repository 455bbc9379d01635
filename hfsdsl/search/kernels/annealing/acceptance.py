"""Keeping or undoing the move on trial."""

from math import sqrt

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.evaluation.objective import ROUNDING, finish, measure
from hfsdsl.search.kernels.evaluation.tails import soft_end, soft_load
from hfsdsl.search.kernels.search_state import (
    Search,
    end_trial,
    first_changed,
    last_changed,
    save_all,
)
from hfsdsl.search.kernels.shop import ANY, NOTHING, WHOLE, Shop
from hfsdsl.search.kernels.timetabling.sequencing import play, rewind


@kernel
def cost_of(search: Search) -> float:
    is_guided = search.guide > 0 and search.shop.share_cut == 0
    cost = search.guide * soft_end(search.shop) if is_guided else 0.0
    if search.load_guide > 0:
        cost += search.load_guide * soft_load(search.shop)
    if search.restlessness > 0:
        cost += search.boredom[search.shop.blend % len(search.boredom)]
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
def pin_units(shop: Shop, position: int) -> None:
    """Pins the units of all jobs that have steps from an entry on, but not those for stock."""
    depth = shop.depth - 1
    while depth >= 0 and shop.placed[depth].position >= position:
        if shop.placed[depth].is_last and len(shop.placed[depth].job.makes) == 0:
            for step in shop.placed[depth].job.steps:
                step.pin = ANY if step.position == NOTHING else step.node.unit.index
        depth -= 1


@kernel
def keep_timetable(search: Search, position: int) -> None:
    """As far as it is placed, from an entry on."""
    for later in range(position, search.shop.position + 1):
        search.kept_marks[later] = search.shop.marks[later]
    if search.is_sticky:
        pin_units(search.shop, position)


@kernel
def take_current(search: Search, position: int) -> None:
    search.cost, search.blend = cost_of(search), search.shop.blend % len(search.boredom)
    for level in range(len(search.values)):
        search.values[level] = search.shop.values[level]
    keep_timetable(search, position)


@kernel
def changes_nothing(search: Search) -> bool:
    """Places all that a move has changed, and tells whether it lies as before. It often does."""
    shop, position = search.shop, last_changed(search) + 1
    if shop.reading != WHOLE or len(shop.gates) or position > shop.length:
        return False
    play(shop, position)
    return shop.marks[position] == search.kept_marks[position]


@kernel
def rough_cost(search: Search, position: int) -> float:
    """With no operators for what is not yet placed, which is much quicker and seldom too high."""
    shop = search.shop
    play(shop, position)
    position, shop.is_rough = shop.position, True
    play(shop, shop.length)
    shop.is_rough = False
    measure(shop)
    cost = cost_of(search)
    rewind(shop, position)
    return cost


@kernel
def judge_move(search: Search, limit: float) -> None:
    """Keeps the move on trial if it costs no more than the limit."""
    shop, position = search.shop, first_changed(search)
    rewind(shop, position)
    is_kept = changes_nothing(search)
    if is_kept:
        keep_timetable(search, position)
    elif not (
        search.screens and shop.position < shop.length and rough_cost(search, position) > limit
    ):
        finish(shop)
        note_spread(search)
        note_if_best(search)
        is_kept = cost_of(search) <= limit
        if is_kept:
            take_current(search, position)
    if not is_kept:
        rewind(shop, position)
    end_trial(search, is_kept)
