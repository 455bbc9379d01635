"""How much of a product a row stands for: `choice` picks the columns, and `reader` reads them."""
