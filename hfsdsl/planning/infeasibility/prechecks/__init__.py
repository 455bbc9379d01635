"""What can be said about a plant without solving it.

`orders` reports bad input: orders whose routes all meet `dead_ends` or `obstacles`. `conflicts`
finds the materials, tools, people and pins that plainly leave no plan.
"""
