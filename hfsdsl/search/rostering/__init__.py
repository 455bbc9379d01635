"""Gives names to the crews of a timed plan.

Start with `crews`. It cuts the plan into `work`, for which `roster` finds the people. `balancing`
evens out their steps, and `continuity` keeps them where they are.
"""
