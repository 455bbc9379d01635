"""The commands.

Start with `solve`. `plants` has those that only read a plant, `plans` those that take a saved plan,
and `getting_started` those that need neither.
"""
