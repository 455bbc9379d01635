"""Kernels for the textbook flow shops, with a file for each method.

Start with `flow_line`, on which `iterated_greedy`, `line_annealing`, `beam_search` and `passing`
build. `tour` is for no-wait lines, and `entry_order` and `stage_annealing` are for parallel units.
"""
