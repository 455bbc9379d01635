"""Orders, from `demand` blocks and from tables.

Start with `reading`, which gathers each `order_line`. `orders` places the lines in working time.
"""
