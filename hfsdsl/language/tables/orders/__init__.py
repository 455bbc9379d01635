"""Order tables. `reader` makes the orders; the rest tell them from other rows, and warn."""
