"""Runs models, search and back end under one time limit.

Start with `planner`. `decomposition` cuts the demand into subproblems, and `portfolio` solves each.
`drafts` completes a solver's answer, and the `incumbent` keeps the best checked plan.
`infeasibility` explains why there is no plan, and `replanning` keeps the work that has begun.
`finishing` makes the last plan easy to work from.
"""
