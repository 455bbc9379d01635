"""Kernels that give a timetable its cost.

Start with `objective`. `tails` estimates the part that has not been placed.
"""
