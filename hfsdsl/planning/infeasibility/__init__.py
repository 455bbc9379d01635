"""Why a plant has no plan, and what would give it one.

`prechecks` need no solving. For the rest start with `iis`, which finds an irreducible infeasible
set of statements by asking the `oracle` about `relaxations`; `remedies` then tries changes, and
measures them by `margins`.
"""
