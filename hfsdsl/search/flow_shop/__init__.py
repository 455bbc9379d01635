"""Faster methods for the textbook flow shops.

Start with `fast_paths`, which picks a method by what `recognition` and `line_shop` find. Lines with
one unit in each stage have `permutation` and `no_wait` for the makespan, and `line_sums` and
`passing` for other objectives. `buffered` is for parallel units with buffers between the stages.
"""
