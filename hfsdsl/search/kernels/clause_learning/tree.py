"""The search itself: decide, propagate, learn from a conflict, jump back, at times restart."""

from hfsdsl.search.kernels import entry, kernel
from hfsdsl.search.kernels.clause_learning.analysis import analyse, glue_of_learned, negate_learned
from hfsdsl.search.kernels.clause_learning.branching import decay, lift, next_decision
from hfsdsl.search.kernels.clause_learning.capacities import propagate_capacity
from hfsdsl.search.kernels.clause_learning.clauses import add_learned, propagate_clauses, tidy
from hfsdsl.search.kernels.clause_learning.cycles import refute_cycle
from hfsdsl.search.kernels.clause_learning.rows import propagate_row
from hfsdsl.search.kernels.clause_learning.state import (
    DECISION,
    NONE,
    Tree,
    assert_literal,
    fails,
    holds,
    push,
)

# How a call ends.
UNDECIDED, SOLVED, TARGET_REFUTED, INFEASIBLE, OUT_OF_ROOM = 0, 1, 2, 3, 4
SHORT_ROW = 3  # terms; a longer row waits until the short ones are done
CREEP = 16  # rises of one view without a decision, before a cycle is looked for
RESTART_CONFLICTS, TIDY_CONFLICTS = 50, 2000


@entry
def explore(tree: Tree, effort: int) -> int:
    """Looks for values that meet the target. Effort is counted in decisions and conflicts."""
    for _ in range(effort):
        propagate(tree)
        if tree.is_full:
            return OUT_OF_ROOM
        if tree.conflict != NONE:
            if not learn(tree):
                return INFEASIBLE
        elif tree.level == 0 and fails(tree, tree.target):
            return TARGET_REFUTED
        elif tree.conflicts >= tree.restart_at:
            restart(tree)
        else:
            is_assumed = tree.level > 0 or holds(tree, tree.target)
            decision = next_decision(tree) if is_assumed else tree.target
            if decision == NONE:
                return SOLVED
            push(tree.level_starts, tree.events)
            push(tree.level_starts, tree.stored.size)
            tree.level += 1
            assert_literal(tree, decision, DECISION)
    return UNDECIDED


@entry
def aim_at(tree: Tree, claim: int) -> int:
    """Sets a new target. What was learned for the last one still holds."""
    jump_back(tree, 0)
    tree.target = claim
    return UNDECIDED


@entry
def insist_on(tree: Tree, claim: int) -> int:
    """Makes a literal a part of the model."""
    jump_back(tree, 0)
    if fails(tree, claim):
        return INFEASIBLE
    if not holds(tree, claim):
        assert_literal(tree, claim, DECISION)
    return UNDECIDED


@kernel
def propagate(tree: Tree) -> None:
    """Draws consequences, the cheapest first, until there are no more or there is a conflict."""
    queue = tree.queue
    while tree.conflict == NONE and not tree.is_full:
        if tree.propagated < tree.events:
            tree.propagated += 1
            wake(tree, tree.propagated - 1)
        elif queue.size:
            queue.size -= 1
            row = tree.rows[queue.items[queue.size]]
            row.is_queued = False
            propagate_row(tree, row)
        else:
            for capacity in tree.capacities:
                if capacity.is_stale and tree.conflict == NONE and tree.propagated == tree.events:
                    capacity.is_stale = False
                    propagate_capacity(tree, capacity)
            if tree.propagated == tree.events:
                return


@kernel
def wake(tree: Tree, place: int) -> None:
    event = tree.trail[place]
    propagate_clauses(tree, event.view, event.old, event.new)
    if tree.latest[event.view] != place:
        return
    if event.rises >= CREEP and tree.conflict == NONE:
        refute_cycle(tree, place)
    for row in tree.rows_of[event.view]:
        if tree.conflict != NONE:
            return
        if len(row.views) <= SHORT_ROW:
            propagate_row(tree, row)
        elif not row.is_queued:
            row.is_queued = True
            push(tree.queue, row.number)
    for capacity in tree.capacities_of[event.view]:
        capacity.is_stale = True


@kernel
def learn(tree: Tree) -> bool:
    """False if the model has no solution."""
    tree.conflicts += 1
    if not analyse(tree):
        return False
    glue = glue_of_learned(tree)
    level = tree.trail[tree.learned.items[1]].level if tree.learned.size > 1 else 0
    negate_learned(tree)
    jump_back(tree, level)
    tree.conflict = NONE
    add_learned(tree, glue)
    decay(tree.ranking)
    if tree.clauses.is_crowded:
        jump_back(tree, 0)
        tidy(tree)
    return True


@kernel
def jump_back(tree: Tree, level: int) -> None:
    if level >= tree.level:
        return
    starts = tree.level_starts
    while tree.events > starts.items[2 * level]:
        tree.events -= 1
        event = tree.trail[tree.events]
        tree.low[event.view], tree.latest[event.view] = event.old, event.earlier
        if tree.ranking.places[event.view >> 1] == NONE:
            lift(tree.ranking, event.view >> 1)
    tree.stored.size, starts.size = starts.items[2 * level + 1], 2 * level
    tree.level, tree.propagated = level, tree.events


@kernel
def restart(tree: Tree) -> None:
    """The times between restarts follow Luby's sequence."""
    jump_back(tree, 0)
    for place in range(tree.events):  # what needs no decision is never explained
        tree.latest[tree.trail[place].view] = NONE
    tree.events, tree.propagated, tree.stored.size = 0, 0, 0
    if tree.conflicts >= tree.clauses.tidied_at + TIDY_CONFLICTS:
        tidy(tree)
    tree.restarts += 1
    place, span = tree.restarts, 1
    while place != 2 * span - 1:
        if place < 2 * span - 1:
            place, span = place - span + 1, 1
        else:
            span *= 2
    tree.restart_at = tree.conflicts + RESTART_CONFLICTS * span
