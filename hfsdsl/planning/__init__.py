"""Runs models, search and back end under one time limit.

Start with `planner`. `decomposition` cuts the demand into subproblems, and `portfolio` solves each.
`plans` completes, checks and keeps what they find.
`infeasibility` explains why there is no plan, and `replanning` keeps the work that has begun.
`finishing` makes the last plan easy to work from.
"""
