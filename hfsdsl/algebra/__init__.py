"""A solver-neutral model in whole numbers. Knows nothing of plants.

Start with `model`. `lowering` turns its richer constraints into rows, which `lp` and `mps` write.
"""
