"""Simulated annealing for any plant: the Python side, which drives the kernels.

Start with `multi_start`, which chooses the `runs` that an `annealer` makes. `elite` keeps a
worker's best solution and trades it with the others.
"""
