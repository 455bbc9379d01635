"""The load bound: lower bounds that need no solver.

Start with `term_floors`, which gives each term of the objective the best floor that the other
files find: `unit_loads` for sets of units, `crew_loads` for pools, `recipe_queues` through stock,
and `flow_lines` for the flow time and for no-wait lines.
"""
