"""Model II's rules for operators: as head counts, which give a true bound, or by name.

Start with `duties`, the work that needs people. `head_counts` and `assignment` staff it, and both
keep within a capacity through `capacity`.
"""
