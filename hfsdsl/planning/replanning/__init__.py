"""Planning again from a saved plan and a moment `now`.

Start with `freezing`, which keeps the work that has begun. `order_matching` ties it to today's
orders, `contradictions` finds where it no longer fits, and `warm_start` reuses the rest.
"""
