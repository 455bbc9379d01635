"""Back ends, found through the entry-point group `hfsdsl.solvers`. They know no plants.

Start with `interface`, which each back end implements. `registry` finds them.
"""
