"""Rows that raise one another's bounds in a cycle, and would go on doing so step by step."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clause_learning.state import (
    KINDS,
    NONE,
    ROW,
    STORED,
    Tree,
    literal,
    low_before,
    push,
)

LONGEST_CYCLE = 64  # in rows


@kernel
def refute_cycle(tree: Tree, place: int) -> None:
    """Makes it a conflict if this rise of a view came from an earlier rise of the same view.

    The rows on the way then add up to say that the view is above itself, whatever its value.
    """
    view, first = tree.trail[place].view, place
    for _ in range(LONGEST_CYCLE):
        first = driver_of(tree, first)
        if first == NONE:
            return
        if tree.trail[first].view == view:
            store_cycle(tree, first, place)
            return


@kernel
def driver_of(tree: Tree, place: int) -> int:
    """The latest rise that a row has passed on to this one, step for step; or NONE."""
    event, weight, driver = tree.trail[place], 0, NONE
    if event.reason % KINDS != ROW or event.earlier == NONE:  # a guard rises only once
        return NONE
    row = tree.rows[event.reason // KINDS]
    for term in range(len(row.views)):
        if row.views[term] == event.view ^ 1:
            weight = row.weights[term]
    for term in range(len(row.views)):
        if row.weights[term] == weight and row.views[term] != event.view ^ 1:
            earlier = tree.latest[row.views[term]]
            while earlier >= place:
                earlier = tree.trail[earlier].earlier
            driver = max(driver, earlier)
    return driver


@kernel
def store_cycle(tree: Tree, first: int, place: int) -> None:
    """The conflict rests on the rows' guards, and on the bounds of their views off the cycle."""
    stored, start = tree.stored, tree.stored.size
    room = min(len(stored.items), start + len(tree.low))
    if start >= room:
        return
    push(stored, 0)
    while place != first:
        event, driver = tree.trail[place], driver_of(tree, place)
        row = tree.rows[event.reason // KINDS]
        if stored.size + len(row.guards) + len(row.views) > room:
            stored.size = start
            return
        for guard in row.guards:
            push(stored, guard)
        for view in row.views:
            if view != event.view ^ 1 and view != tree.trail[driver].view:
                push(stored, literal(view, low_before(tree, view, place)))
        place = driver
    stored.items[start] = stored.size - start - 1
    tree.conflict = STORED + KINDS * start
