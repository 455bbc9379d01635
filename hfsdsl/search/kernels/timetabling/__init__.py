"""Kernels that turn a sequence of choices into a timetable.

Start with `sequencing`. For each step, `routing` picks the unit, `timing` the times and `staffing`
the operators, and `placing` puts it on the timetable. The other files have a family of rules each.
"""
