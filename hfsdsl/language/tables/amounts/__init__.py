"""How much of a product a row stands for.

`choice` picks the columns, `rows` picks the rows that are not `totals`, and `reader` reads them.
"""
