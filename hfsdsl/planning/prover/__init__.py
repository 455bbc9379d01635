"""hfsdsl's own methods of proof, which work beside the chosen back end.

`prover` drives the branch and bound in `search.kernels.clause_learning`, on a model's `encoding`.
`prices` drives the Lagrangian relaxation in `search.kernels.pricing`, on a problem's `market`.
"""
