"""A solver-neutral model in whole numbers. Knows nothing of plants."""
