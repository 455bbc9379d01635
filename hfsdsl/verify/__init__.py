"""Judges any schedule against a plant. It shares no code with the models or the search.

Start with `checker`, which lays a plan out as a `review` and applies all the `rules` to it.
It has its own reading of `hours` and `duties`. `schedule_file` reads saved plans.
"""
