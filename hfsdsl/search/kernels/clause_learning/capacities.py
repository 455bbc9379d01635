"""Timetable propagation: the parts that intervals are sure to cover keep others away.

Each deduction is explained by a single moment, after Schutt, Feydy, Stuckey and Wallace (2011).
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clause_learning.state import (
    KINDS,
    NONE,
    STORED,
    Capacity,
    Load,
    Tree,
    assert_literal,
    fails,
    holds,
    literal,
    push,
)


@kernel
def propagate_capacity(tree: Tree, capacity: Capacity) -> None:
    low, times, height, largest, count = tree.low, capacity.times, 0, 0, 0
    for load in capacity.loads:
        load.sure_start, load.sure_end = -low[load.start ^ 1], low[load.end]
        load.sure_demand, largest = low[load.demand], max(largest, -low[load.demand ^ 1])
        if load.sure_start < load.sure_end and load.sure_demand > 0:
            add_change(capacity, count, load.sure_start, load.sure_demand)
            add_change(capacity, count + 1, load.sure_end, -load.sure_demand)
            count += 2
    for place in range(count - 1):
        height += capacity.changes[place]
        begin, end = times[place], times[place + 1]
        if begin == end or height + largest <= capacity.limit:
            continue
        if height > capacity.limit:
            middle = (begin + end - 1) // 2
            tree.conflict = crowd(tree, capacity, NONE, middle, capacity.limit + 1)
            return
        for number in range(len(capacity.loads)):
            keep_out(tree, capacity, number, begin, end, height)


@kernel
def add_change(capacity: Capacity, place: int, time: int, change: int) -> None:
    times, changes = capacity.times, capacity.changes
    while place > 0 and times[place - 1] > time:
        times[place], changes[place] = times[place - 1], changes[place - 1]
        place -= 1
    times[place], changes[place] = time, change


@kernel
def covers(load: Load, time: int) -> bool:
    return load.sure_start <= time and time < load.sure_end and load.sure_demand > 0


@kernel
def keep_out(
    tree: Tree, capacity: Capacity, number: int, begin: int, end: int, height: int
) -> None:
    """What follows for one load from a stretch in which so much is surely taken."""
    load, low = capacity.loads[number], tree.low
    room = capacity.limit - height + (load.sure_demand if covers(load, begin) else 0)
    if -low[load.demand ^ 1] <= room:
        return
    first, last = max(begin, -low[load.start ^ 1]), min(end, low[load.end]) - 1
    time = (first + last) // 2
    if first > last:
        if low[load.demand] <= room:
            return
        time = last if last >= max(begin, low[load.start]) else first
        if time >= end:
            return
    # Not all three of these can hold.
    has_begun, goes_on = literal(load.start ^ 1, -time), literal(load.end, time + 1)
    is_large = literal(load.demand, room + 1)
    if first <= last:
        claim, one, other = literal(load.demand ^ 1, -room), has_begun, goes_on
    elif time == last:
        claim, one, other = literal(load.start, time + 1), goes_on, is_large
    else:
        claim, one, other = literal(load.end ^ 1, -time), has_begun, is_large
    if not holds(tree, claim) and not fails(tree, claim):
        reason = crowd(tree, capacity, number, time, capacity.limit - room)
        if not tree.is_full:
            push(tree.stored, one)
            push(tree.stored, other)
            tree.stored.items[reason // KINDS] += 2
            assert_literal(tree, claim, reason)


@kernel
def crowd(tree: Tree, capacity: Capacity, without: int, time: int, demand: int) -> int:
    """Stores why the other loads demand so much at a time, and returns that as a reason."""
    stored, place = tree.stored, tree.stored.size
    if place + 3 * len(capacity.loads) + 3 > len(stored.items):
        tree.is_full = True
        return NONE
    push(stored, 0)
    for number in range(len(capacity.loads)):
        load = capacity.loads[number]
        if demand > 0 and number != without and covers(load, time):
            push(stored, literal(load.start ^ 1, -time))
            push(stored, literal(load.end, time + 1))
            push(stored, literal(load.demand, min(load.sure_demand, demand)))
            demand -= load.sure_demand
    stored.items[place] = stored.size - place - 1
    return STORED + KINDS * place
