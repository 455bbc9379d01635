"""A first plan at once, then local search. It finds plans and proves nothing."""
