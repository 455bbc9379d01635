"""What can be worked out about a problem before a model is built.

Start with `heads_and_tails`, the time windows of steps. `grid` chooses the steps of time and mass,
and `horizon` how far a model looks.
"""
