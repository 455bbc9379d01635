"""Errors and warnings about a plant file.

Start with `findings`, which gathers them. `rendering` prints them.
"""
