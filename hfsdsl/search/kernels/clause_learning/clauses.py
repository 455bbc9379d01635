"""Learned clauses, each watched by two of its literals.

A clause only repeats what the rows imply, so one that finds no room may be forgotten at any time.
"""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clause_learning.state import (
    CLAUSE,
    KINDS,
    NONE,
    VIEW_BITS,
    VIEW_MASK,
    Clauses,
    Tree,
    assert_literal,
    fails,
    holds,
    negated,
    push,
)

# A clause in the store: these three, then its literals. Its glue counts their decision levels.
SIZE, GLUE, USED_AT, HEAD = 0, 1, 2, 3
# A watch: the bound that wakes it, a literal that lets it sleep on, and its clause.
WATCH = 3
LIFE = 30_000  # a clause is kept for this many conflicts without use, divided by its glue


@kernel
def watch(clauses: Clauses, claim: int, blocker: int, clause: int) -> None:
    view, pool = (claim & VIEW_MASK) ^ 1, clauses.watches
    first, end = clauses.first_watch[view], clauses.watch_end[view]
    if end == clauses.watch_room[view]:
        room = 2 * (end - first) + 4 * WATCH
        if pool.size + room > len(pool.items):
            clauses.is_crowded = True
            return
        for offset in range(end - first):
            pool.items[pool.size + offset] = pool.items[first + offset]
        clauses.first_watch[view], end = pool.size, pool.size + end - first
        pool.size += room
        clauses.watch_room[view] = pool.size
    pool.items[end], pool.items[end + 1] = 1 - (claim >> VIEW_BITS), blocker
    pool.items[end + 2], clauses.watch_end[view] = clause, end + WATCH


@kernel
def propagate_clauses(tree: Tree, view: int, old: int, new: int) -> None:
    """After a view has risen. No clause has two literals of one view."""
    clauses = tree.clauses
    store, watches = clauses.store.items, clauses.watches.items
    place, end = clauses.first_watch[view], clauses.watch_end[view]
    while place < end:
        if watches[place] > new or watches[place] <= old or holds(tree, watches[place + 1]):
            place += WATCH
            continue
        clause = watches[place + 2]
        first = clause + HEAD
        if store[first] & VIEW_MASK == view ^ 1:
            store[first], store[first + 1] = store[first + 1], store[first]
        other, spare, last = store[first], first + 2, first + store[clause + SIZE]
        watches[place + 1] = other
        if holds(tree, other):
            continue
        while spare < last and fails(tree, store[spare]):
            spare += 1
        if spare < last:
            store[first + 1], store[spare] = store[spare], store[first + 1]
            watch(clauses, store[first + 1], other, clause)
            end -= WATCH
            for offset in range(WATCH):
                watches[place + offset] = watches[end + offset]
        elif fails(tree, other):
            tree.conflict = CLAUSE + KINDS * clause
            break
        else:
            assert_literal(tree, other, CLAUSE + KINDS * clause)
            place += WATCH
    clauses.watch_end[view] = end


@kernel
def explain_clause(tree: Tree, clause: int, view: int) -> None:
    store = tree.clauses.store.items
    for place in range(clause + HEAD, clause + HEAD + store[clause + SIZE]):
        if view == NONE or store[place] & VIEW_MASK != view:
            push(tree.causes, negated(store[place]))


@kernel
def add_learned(tree: Tree, glue: int) -> None:
    """Stores `learned`, and asserts its first literal. The second is the last to have failed."""
    clauses, learned = tree.clauses, tree.learned
    store, clause = clauses.store, clauses.store.size
    push(store, learned.size)
    push(store, glue)
    push(store, tree.conflicts)
    for place in range(learned.size):
        push(store, learned.items[place])
    watch_clause(clauses, clause)
    assert_literal(tree, learned.items[0], CLAUSE + KINDS * clause)
    if store.size + HEAD + len(learned.items) > len(store.items):
        clauses.is_crowded = True


@kernel
def watch_clause(clauses: Clauses, clause: int) -> None:
    store = clauses.store.items
    if store[clause + SIZE] > 1:
        watch(clauses, store[clause + HEAD], store[clause + HEAD + 1], clause)
        watch(clauses, store[clause + HEAD + 1], store[clause + HEAD], clause)


@kernel
def tidy(tree: Tree) -> None:
    """Forgets idle clauses, until half the store is free. Nothing may be decided."""
    clauses, life = tree.clauses, LIFE
    keep_recent(tree, life)
    while 2 * clauses.store.size > len(clauses.store.items):
        life //= 2
        keep_recent(tree, life)
    for view in range(len(tree.low)):
        clauses.first_watch[view], clauses.watch_end[view], clauses.watch_room[view] = 0, 0, 0
    clauses.watches.size, clause = 0, 0
    while clause < clauses.store.size:
        watch_clause(clauses, clause)
        clause += HEAD + clauses.store.items[clause + SIZE]
    clauses.tidied_at, clauses.is_crowded = tree.conflicts, False


@kernel
def keep_recent(tree: Tree, life: int) -> None:
    store = tree.clauses.store
    items, clause, end = store.items, 0, store.size
    store.size = 0
    while clause < end:
        size, glue, used_at = items[clause + SIZE], items[clause + GLUE], items[clause + USED_AT]
        is_kept, kept = (tree.conflicts - used_at) * glue < life, 0
        for place in range(clause + HEAD, clause + HEAD + size):
            is_kept = is_kept and not holds(tree, items[place])
            if is_kept and not fails(tree, items[place]):
                items[store.size + HEAD + kept] = items[place]
                kept += 1
        if is_kept and kept > 1:
            push(store, kept)
            push(store, glue)
            push(store, used_at)
            store.size += kept
        clause += HEAD + size
