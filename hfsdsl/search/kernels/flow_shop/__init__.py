"""Kernels for the textbook flow shops, with a file for each method.

Start with `iterated_greedy`, for permutation flow shops. `entry_order` and `stage_annealing` are
for parallel units.
"""
