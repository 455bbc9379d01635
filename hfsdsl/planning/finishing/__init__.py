"""Makes a plan sensible to work from, at no cost to its objective.

Start with `tie_breaks`, which runs each pass. `portions` is the pass for shared batches.
"""
