"""Back ends, found through the entry-point group `hfsdsl.solvers`. They know no plants."""
