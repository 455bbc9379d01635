"""What every part of one planning run has at hand.

Start with `run`. `backend_runner` calls the chosen solver within a time budget.
"""
