"""A first plan at once, then local search. It finds plans and proves nothing.

Start with `construction` and `local_search`. `encoding` turns a problem into records for the
`kernels`, which `native` compiles. `annealing` drives them on any plant, and `flow_shop` on the
textbook shops. `rostering` names the crews.
"""
