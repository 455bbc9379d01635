"""Proves a large problem infeasible by a part of it: a load that cannot fit, or a few orders.

A plan for the whole, less some batches, is a plan for the part, provided that the part drops the
rules to which other batches could be a help. `parts` cuts them out, and `proofs` tries them.
"""
