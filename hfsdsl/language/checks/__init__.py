"""Checks on a plant as a whole, once each statement has been read.

Start with `routes`, which the others use. `unbounded_objective` finds an error, and `no_effect`
gives warnings.
"""
