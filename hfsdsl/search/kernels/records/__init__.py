"""The plant as the kernels see it.

Start with `shop`, which links to `resources` and `stock`. `formula`, `hours` and `clock` work out
lengths and moments of time.
"""
