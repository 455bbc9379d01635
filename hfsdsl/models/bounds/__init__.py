"""Lower bounds that need no solver.

Start with `load_bound`. `unit_loads` is its part for sets of units.
"""
