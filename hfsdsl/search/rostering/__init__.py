"""Gives names to the crews of a timed plan.

Start with `crews`. `roster` assigns the people and evens out their work.
"""
