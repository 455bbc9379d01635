"""The records of the branch and bound, and the trail of bounds that it has set.

A *view* is a variable (2n) or its negative (2n + 1), so that every bound is a lower bound.
A *literal* says that a view is at least some value, and packs both into one number.
"""

from dataclasses import dataclass

from hfsdsl.search.kernels import kernel

VIEW_BITS = 21
VIEW_MASK = (1 << VIEW_BITS) - 1
NONE = -1
# A reason is one of these kinds, plus KINDS times the place of the row, clause or stored literals.
DECISION, ROW, CLAUSE, STORED, KINDS = 0, 1, 2, 3, 4


@dataclass(slots=True, eq=False)
class Inequality:
    """If all guards hold, the weighted views add up to the limit at most. Weights are positive."""

    guards: list[int]  # literals of variables that have two values
    views: list[int]  # each of another variable
    weights: list[int]
    limit: int
    number: int
    is_queued: bool = False


@dataclass(slots=True, eq=False)
class Load:
    """The views of an interval and its demand, and what it was last seen to take for sure."""

    start: int
    end: int
    demand: int
    sure_start: int = 0
    sure_end: int = 0
    sure_demand: int = 0


@dataclass(slots=True, eq=False)
class Capacity:
    """The loads that run at one time demand no more than the limit."""

    loads: list[Load]
    limit: int
    times: list[int]  # scratch: where the sure demand changes, and by how much
    changes: list[int]
    is_stale: bool = True


@dataclass(slots=True, eq=False)
class Event:
    """A rise of a view's bound."""

    view: int = 0
    old: int = 0
    new: int = 0
    earlier: int = 0  # the view's event before this one
    reason: int = 0
    level: int = 0
    rises: int = 0  # of the view on this level, before this one
    needed: int = 0  # in an analysis: the part of the rise that the conflict rests on
    mark: int = 0


@dataclass(slots=True, eq=False)
class Stack:
    """A list that grows and shrinks within its room."""

    items: list[int]
    size: int = 0


@dataclass(slots=True, eq=False)
class Clauses:
    """Learned clauses, and for each view the watches that wake when it rises."""

    store: Stack
    watches: Stack
    first_watch: list[int]  # by view; the three say where in `watches` its own are
    watch_end: list[int]
    watch_room: list[int]
    tidied_at: int = 0  # in conflicts
    is_crowded: bool = False


@dataclass(slots=True, eq=False)
class Ranking:
    """A heap of variables, with those on top that took part in the most recent conflicts."""

    heap: Stack
    places: list[int]  # by variable
    activity: list[float]
    weights: list[float]  # by variable: how much a conflict counts for it
    pivots: list[int]  # by variable: the literal to decide on
    increment: float = 1.0


@dataclass(slots=True, eq=False)
class Tree:
    """A model, and the state of the search for values that meet it."""

    low: list[int]  # by view
    root_low: list[int]
    rows: list[Inequality]
    rows_of: list[list[Inequality]]  # by view: those that its rise may tighten
    capacities: list[Capacity]
    capacities_of: list[list[Capacity]]
    clauses: Clauses
    ranking: Ranking
    trail: list[Event]
    latest: list[int]  # by view: its last event
    level_starts: Stack  # for each decision: the size of the trail, then that of `stored`
    stored: Stack  # reasons that were written out at once, each after its length
    queue: Stack  # of long rows
    causes: Stack  # scratch, for explanations
    learned: Stack
    strongest: list[int]  # by view: its event in `learned`
    target: int  # a literal that is assumed
    events: int = 0
    propagated: int = 0
    level: int = 0
    conflict: int = NONE  # a reason
    conflicts: int = 0
    restart_at: int = 0
    restarts: int = 0
    is_full: bool = False


@kernel
def literal(view: int, value: int) -> int:
    return (value << VIEW_BITS) | view


@kernel
def negated(claim: int) -> int:
    return literal((claim & VIEW_MASK) ^ 1, 1 - (claim >> VIEW_BITS))


@kernel
def holds(tree: Tree, claim: int) -> bool:
    return tree.low[claim & VIEW_MASK] >= claim >> VIEW_BITS


@kernel
def fails(tree: Tree, claim: int) -> bool:
    return tree.low[(claim & VIEW_MASK) ^ 1] + (claim >> VIEW_BITS) > 0


@kernel
def push(stack: Stack, item: int) -> None:
    stack.items[stack.size] = item
    stack.size += 1


@kernel
def assert_literal(tree: Tree, claim: int, reason: int) -> None:
    """For a literal that neither holds nor fails."""
    if tree.events == len(tree.trail):
        tree.is_full = True
        return
    event, view = tree.trail[tree.events], claim & VIEW_MASK
    event.view, event.old, event.new = view, tree.low[view], claim >> VIEW_BITS
    event.earlier, event.reason, event.level = tree.latest[view], reason, tree.level
    is_again = event.earlier != NONE and tree.trail[event.earlier].level == tree.level
    event.rises = tree.trail[event.earlier].rises + 1 if is_again else 0
    tree.low[view], tree.latest[view] = event.new, tree.events
    tree.events += 1
    if tree.level == 0:
        tree.root_low[view] = event.new


@kernel
def low_before(tree: Tree, view: int, moment: int) -> int:
    """A view's bound when the trail had so many events."""
    value, place = tree.low[view], tree.latest[view]
    while place >= moment:
        value, place = tree.trail[place].old, tree.trail[place].earlier
    return value


@kernel
def event_of(tree: Tree, claim: int) -> int:
    """The event that made a literal hold; NONE if it holds whatever is decided."""
    view, value = claim & VIEW_MASK, claim >> VIEW_BITS
    if tree.root_low[view] >= value:
        return NONE
    place = tree.latest[view]
    while tree.trail[place].old >= value:
        place = tree.trail[place].earlier
    return place
