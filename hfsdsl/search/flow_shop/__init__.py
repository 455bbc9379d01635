"""Faster methods for the textbook flow shops.

Start with `recognition`, which says whether a problem is one. `permutation` is for one unit in each
stage, and `buffered` for parallel units with buffers between the stages.
"""
