"""Model II in its compact formulation.

Start with `formulation`, which puts `variables`, `rules` and the `terms` of the objective together
in one `context`. `decisions` turns a plan into start values, and a solution back.
"""
