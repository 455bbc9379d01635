"""What earlier work leaves behind for a subproblem.

Start with `resources`, the state of units and operators. `frozen_work` is what a replan takes as
given, and `batch_names` numbers new batches after the old.
"""
