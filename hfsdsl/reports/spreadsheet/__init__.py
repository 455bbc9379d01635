"""The plan as CSV and xlsx.

Start with `sheets`, which makes the rows. `writers` turns rows into files.
"""
