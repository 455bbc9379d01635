"""Exact times for given routes, crews and sequences.

Start with `earliest_times`. `drafts` completes a solver's answer with it, and `tails` estimates how
long the rest of a plan takes.
"""
