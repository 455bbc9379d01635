"""From a problem to the kernels' records, and from their timetable back to a plan.

Start with `encoder`, which makes an `encoded_problem`, and `decoder`. `initial_solutions` are the
points to search from.
"""
