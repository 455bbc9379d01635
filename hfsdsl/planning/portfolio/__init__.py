"""The methods that work on one `subproblem` side by side.

Start with `threads`, which runs the search beside the `backend_thread`. That one looks for
`infeasible_subsets`, raises `lower_bounds`, solves Model II level by level (`lexicographic`) if its
`model_size` allows, and ends with a large neighbourhood search (`lns`). A modest plant also goes
to hfsdsl's own prover (`proving`).
"""
