"""Model II in its compact formulation.

Start with `formulation`, which puts `variables`, `rules` and the `terms` of the objective together.
`decisions` turns a plan into start values, and a solution into a plan.
"""
