"""Branch and bound that learns a clause from each dead end: lazy clause generation.

It knows whole numbers, linear rows and capacities, and nothing of plants. Start with `state`.
`tree` makes the decisions that `branching` picks; `rows`, `capacities` and `clauses` draw their
consequences; `cycles` stops rows that creep; `analysis` turns a conflict into a clause.
"""
