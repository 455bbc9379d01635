"""What the parts of a statement mean: names, numbers, moments and terms.

Start with `context`, which holds the `names` and the reader of `values` for every statement.
`constants` does arithmetic, `moments` reads dates and times, and `terms` reads objectives.
"""
