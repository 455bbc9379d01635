"""Lower bounds that need no solver.

Start with `load_bound`. `unit_loads` is its part for sets of units, and `flow_lines` for the
flow time and for no-wait lines.
"""
