"""What a linear row says about the bounds of its variables, and why."""

from hfsdsl.search.kernels import kernel
from hfsdsl.search.kernels.clause_learning.state import (
    KINDS,
    NONE,
    ROW,
    VIEW_MASK,
    Inequality,
    Tree,
    assert_literal,
    fails,
    holds,
    literal,
    low_before,
    negated,
    push,
)


@kernel
def propagate_row(tree: Tree, row: Inequality) -> None:
    open_guards, open_guard = 0, 0
    for guard in row.guards:
        if not holds(tree, guard):
            if open_guards or fails(tree, guard):
                return
            open_guards, open_guard = 1, guard
    low, views, weights, slack = tree.low, row.views, row.weights, row.limit
    for term in range(len(views)):
        slack -= weights[term] * low[views[term]]
    reason = ROW + KINDS * row.number
    if open_guards:
        if slack < 0:
            assert_literal(tree, negated(open_guard), reason)
    elif slack < 0:
        tree.conflict = reason
    else:
        for term in range(len(views)):
            view, weight = views[term], weights[term]
            if weight * (-low[view ^ 1] - low[view]) > slack:
                most = low[view] + (slack if weight == 1 else slack // weight)
                assert_literal(tree, literal(view ^ 1, -most), reason)


@kernel
def explain_row(tree: Tree, row: Inequality, view: int, value: int, moment: int) -> None:
    """Adds to `causes` why the row had a view reach a value or, for NONE, why it is broken.

    The literals are as weak as the row allows, so that the clause holds in more places.
    """
    opposite = NONE if view == NONE else view ^ 1
    for guard in row.guards:
        if guard & VIEW_MASK == opposite:
            opposite = NONE
        else:
            push(tree.causes, guard)
    views, weights, excess = row.views, row.weights, -row.limit - 1
    for term in range(len(views)):
        is_own = views[term] == opposite
        excess += weights[term] * (1 - value if is_own else low_before(tree, views[term], moment))
    for term in range(len(views)):
        other, weight = views[term], weights[term]
        if other != opposite:
            bound = low_before(tree, other, moment)
            spare = min(bound - tree.root_low[other], excess if weight == 1 else excess // weight)
            excess -= weight * spare
            if bound - spare > tree.root_low[other]:
                push(tree.causes, literal(other, bound - spare))
