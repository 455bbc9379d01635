"""Cuts a planning run into subproblems.

Start with `phases`. Each phase takes the `demand` through a `rolling_horizon`, in `rounds` that
solve one subproblem each, for that round's `lots`.
"""
