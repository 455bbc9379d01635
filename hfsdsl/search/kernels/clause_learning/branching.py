"""Which decision to make next: on the variable most active in recent conflicts (VSIDS)."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clause_learning.state import (
    NONE,
    Ranking,
    Tree,
    fails,
    holds,
    literal,
    push,
)

DECAY, LARGEST_ACTIVITY = 0.97, 1e100


@kernel
def lift(ranking: Ranking, variable: int) -> None:
    """Moves a variable up the heap to its place, putting it in first if need be."""
    heap, places, activity = ranking.heap.items, ranking.places, ranking.activity
    place = places[variable]
    if place == NONE:
        place = ranking.heap.size
        push(ranking.heap, variable)
    while place > 0 and activity[heap[(place - 1) >> 1]] < activity[variable]:
        heap[place] = heap[(place - 1) >> 1]
        places[heap[place]] = place
        place = (place - 1) >> 1
    heap[place], places[variable] = variable, place


@kernel
def pop_most_active(ranking: Ranking) -> int:
    heap, places, activity = ranking.heap.items, ranking.places, ranking.activity
    ranking.heap.size -= 1
    top, size, place, child = heap[0], ranking.heap.size, 0, 1
    moved = heap[size]
    while child < size:
        child += int(child + 1 < size and activity[heap[child + 1]] > activity[heap[child]])
        if activity[heap[child]] <= activity[moved]:
            break
        heap[place], places[heap[child]] = heap[child], place
        place, child = child, 2 * child + 1
    heap[place], places[moved] = moved, place
    places[top] = NONE
    return top


@kernel
def bump(ranking: Ranking, view: int, value: int) -> None:
    """Notes that a conflict rested on this bound."""
    variable = view >> 1
    ranking.activity[variable] += ranking.increment * ranking.weights[variable]
    ranking.pivots[variable] = literal(view, value)
    lift(ranking, variable)


@kernel
def decay(ranking: Ranking) -> None:
    ranking.increment /= DECAY
    if ranking.increment > LARGEST_ACTIVITY:
        ranking.increment /= LARGEST_ACTIVITY
        for variable in range(len(ranking.activity)):
            ranking.activity[variable] /= LARGEST_ACTIVITY


@kernel
def next_decision(tree: Tree) -> int:
    """A literal that is open; NONE once every variable has its value."""
    ranking, low = tree.ranking, tree.low
    while ranking.heap.size:
        pivot = ranking.pivots[pop_most_active(ranking)]
        if not holds(tree, pivot) and not fails(tree, pivot):
            return pivot
    # What is left is mostly times. The one that can be the earliest is put there.
    best = NONE
    for view in range(0, len(low), 2):
        if low[view] + low[view + 1] < 0 and (best == NONE or low[view] < low[best]):
            best = view
    return NONE if best == NONE else literal(best + 1, -low[best])
