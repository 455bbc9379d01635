"""Kernels that change a solution.

Start with `neighbourhoods`, which draws a move and makes it. `reordering` changes the sequence, and
`sizing` the batches.
"""
