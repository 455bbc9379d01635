"""Reads a saved schedule, and says where it is damaged.

Start with `reading`. `fields` checks the types, `times` reads minutes and clock times, and
`json_file` knows the place of each value.
"""
