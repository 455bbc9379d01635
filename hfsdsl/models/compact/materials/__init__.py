"""Model II's rules for orders and stock.

`shares` says which job serves which order. `movements` lists an item's supplies and draws, `stock`
has the rules on its level, and `holding` those for units that are kept until they are drawn.
"""
