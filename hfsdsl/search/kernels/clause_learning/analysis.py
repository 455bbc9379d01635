"""From a conflict to a clause that forbids its cause: the first unique implication point."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clause_learning.branching import bump
from hfsdsl.search.kernels.clause_learning.clauses import USED_AT, explain_clause
from hfsdsl.search.kernels.clause_learning.rows import explain_row
from hfsdsl.search.kernels.clause_learning.state import (
    CLAUSE,
    DECISION,
    KINDS,
    NONE,
    ROW,
    VIEW_BITS,
    VIEW_MASK,
    Tree,
    event_of,
    literal,
    negated,
    push,
)

# An event's mark is one of these, plus MARKS times the conflict's number.
NEEDED, IMPLIED, NOT_IMPLIED, MARKS = 0, 1, 2, 3
DEEPEST = 12  # in the search for literals that others imply


@kernel
def explain(tree: Tree, reason: int, view: int, value: int, moment: int) -> None:
    """Adds to `causes` literals that held at a moment, and imply this bound or the conflict."""
    kind, place = reason % KINDS, reason // KINDS
    if kind == ROW:
        explain_row(tree, tree.rows[place], view, value, moment)
    elif kind == CLAUSE:
        explain_clause(tree, place, view)
    else:
        for offset in range(tree.stored.items[place]):
            push(tree.causes, tree.stored.items[place + 1 + offset])


@kernel
def analyse(tree: Tree) -> bool:
    """Fills `learned` with events that cannot all be. False if the conflict needs no decision.

    The first of them is the only one on its level, and that level is the highest.
    """
    causes, level = tree.causes, 0
    causes.size, tree.learned.size = 0, 1
    explain(tree, tree.conflict, NONE, 0, tree.events)
    for index in range(causes.size):
        place = event_of(tree, causes.items[index])
        level = level if place == NONE else max(level, tree.trail[place].level)
    if level == 0:
        return False
    reason, place, pending = tree.conflict, tree.events, 0
    while True:
        if reason % KINDS == CLAUSE:
            tree.clauses.store.items[reason // KINDS + USED_AT] = tree.conflicts
        pending += mark_causes(tree, level) - 1
        place -= 1
        while tree.trail[place].mark != MARKS * tree.conflicts + NEEDED:
            place -= 1
        event = tree.trail[place]
        if pending == 0:
            break
        reason, causes.size = event.reason, 0
        explain(tree, reason, event.view, event.needed, place)
    tree.learned.items[0] = place
    minimise(tree)
    return True


@kernel
def mark_causes(tree: Tree, level: int) -> int:
    """Returns how many new events of the conflict's level they rest on. Others are learned."""
    found, mark = 0, MARKS * tree.conflicts + NEEDED
    for index in range(tree.causes.size):
        claim = tree.causes.items[index]
        place, view, value = event_of(tree, claim), claim & VIEW_MASK, claim >> VIEW_BITS
        if place == NONE:
            continue
        event = tree.trail[place]
        if event.mark == mark:
            event.needed = max(event.needed, value)
            continue
        event.mark, event.needed = mark, value
        bump(tree.ranking, view, value)
        if event.level == level:
            found += 1
        else:
            if tree.strongest[view] == NONE:
                push(tree.learned, view)
            tree.strongest[view] = max(tree.strongest[view], place)
    return found


@kernel
def minimise(tree: Tree) -> None:
    """Turns the views in `learned` into their events, without those that earlier ones imply."""
    learned, kept = tree.learned, 1
    own_view = tree.trail[learned.items[0]].view
    for index in range(1, learned.size):
        view = learned.items[index]
        place = tree.strongest[view]
        if view != own_view and not is_implied(tree, place, tree.trail[place].needed, 0):
            learned.items[index], learned.items[kept] = learned.items[kept], view
            kept += 1
    for index in range(1, learned.size):
        view = learned.items[index]
        learned.items[index], tree.strongest[view] = tree.strongest[view], NONE
    learned.size = kept


@kernel
def is_implied(tree: Tree, place: int, value: int, depth: int) -> bool:
    """Whether learned events before this one bring its view to a value."""
    event, causes, first = tree.trail[place], tree.causes, tree.causes.size
    if event.reason == DECISION or depth == DEEPEST or 2 * first > len(causes.items):
        return False
    explain(tree, event.reason, event.view, value, place)
    follows, marks = True, MARKS * tree.conflicts
    for index in range(first, causes.size):
        claim = causes.items[index]
        earlier, known = event_of(tree, claim), tree.strongest[claim & VIEW_MASK]
        if earlier == NONE:
            continue
        if known > NONE and known < place and tree.trail[known].needed >= claim >> VIEW_BITS:
            continue
        cause = tree.trail[earlier]
        if cause.mark != marks + IMPLIED and cause.mark != marks + NOT_IMPLIED:
            is_so = is_implied(tree, earlier, cause.new, depth + 1)
            cause.mark = marks + (IMPLIED if is_so else NOT_IMPLIED)
        if cause.mark == marks + NOT_IMPLIED:
            follows = False
            break
    causes.size = first
    return follows


@kernel
def glue_of_learned(tree: Tree) -> int:
    """Sorts the learned events, the latest first, and counts their levels."""
    items, glue = tree.learned.items, 1
    for index in range(1, tree.learned.size):
        place, to = items[index], index
        while items[to - 1] < place:
            items[to] = items[to - 1]
            to -= 1
        items[to] = place
    for index in range(1, tree.learned.size):
        glue += int(tree.trail[items[index]].level != tree.trail[items[index - 1]].level)
    return glue


@kernel
def negate_learned(tree: Tree) -> None:
    for index in range(tree.learned.size):
        event = tree.trail[tree.learned.items[index]]
        tree.learned.items[index] = negated(literal(event.view, event.needed))
