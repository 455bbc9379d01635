"""Writes the schedule file. The checker has its own reader, in `verify.schedule_file`.

Start with `document`. `fingerprint` ties the file to its plant.
"""
