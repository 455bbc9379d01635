"""Reads a saved schedule, and says where it is damaged.

Start with `reading`. `fields` checks the types, and `json_file` knows the place of each value.
"""
