"""Order tables. `reader` makes the orders; the rest pick columns, read dates, and warn."""
